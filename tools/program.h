/* The state of one run, shared by the files that make up the frame around the commands. */
#ifndef CLI_PROGRAM_H
#define CLI_PROGRAM_H

#include "cli.h"
#include "table.h"

#include "os/replace.h"

enum { CLI_MOST_TABLES = 16 };

typedef struct cli_table {
    const char *name;
    netcentral_result *keys; /* from netcentral_options_describe */
    netcentral_options *options;
} cli_table;

typedef struct cli_setting {
    const char *flag, *value;
} cli_setting;

struct cli {
    netcentral_context *ctx;
    const cli_command *command;
    cli_table tables[CLI_MOST_TABLES];
    size_t table_count;
    const char **arguments;
    cli_setting *settings;
    size_t argument_count, setting_count;
    struct cli_kept *kept;

    table_writer output;
    netcentral_result *last, *added; /* for their summaries */

    bool progress_shown;
    double started, drawn; /* seconds */
};

/* flags.c */
extern const cli_flag cli_common_flags[];
bool cli_parse_count(const char *text, uint64_t *count);
bool cli_parse_size(const char *text, uint64_t *bytes);

/* Has `release` called with `object` when the command ends, or at once if that fails. A NULL object
 * is an allocation that failed. */
netcentral_status cli_keep(cli *cli, void *object, void (*release)(void *));
netcentral_status cli_keep_graph(cli *cli, netcentral_graph *graph);
void cli_release_kept(cli *cli);

/* arguments.c */
netcentral_status cli_read_arguments(cli *cli, int count, char **words);
bool cli_takes_flag(const cli_table *table, const char *flag);
bool cli_withholds(const cli *cli, const char *key);
void cli_free_arguments(cli *cli);

/* conflicts.c: refuses a command that would write a file that it also uses otherwise. */
netcentral_status cli_check_files(cli *cli);

/* paths.c */
const char *cli_find_url(const char *location);     /* the plus sign of PROFILE+URL, or NULL */
int cli_standard_stream(const nci_file_info *info); /* 1 or 2 if it writes that file, else -1 */

/* ending.c. Says what went wrong in a run that was not interrupted, and returns its exit code. */
enum { CLI_DONE, CLI_FAILED, CLI_USAGE, CLI_NOT_CONVERGED, CLI_INTERRUPTED = 130 };
int cli_conclude(cli *cli, const char *prefix, netcentral_status status);
void cli_free(cli *cli);

/* help.c */
void cli_show_commands(FILE *stream, const cli_command *const *commands);
void cli_show_help(const cli *cli);

/* open.c: the option tables that "open" stands for, ending with NULL. */
extern const char *const cli_open_tables[];

/* output.c: opens the output before the work, so that a bad path fails early; then completes it, or
 * discards it if `status` is a failure. */
netcentral_status cli_begin_output(cli *cli);
netcentral_status cli_end_output(cli *cli, netcentral_status status);

/* terminal.c */
void cli_attach_terminal(cli *cli);
void cli_clear_progress(cli *cli);
bool cli_was_interrupted(void);

/* The unfinished file that a fatal signal must not leave behind, or NULL. */
void cli_remove_if_killed(const char *path);

/* Whether a system call goes on after Ctrl-C. A write should; a read from a silent pipe must not.
 */
void cli_restart_after_signals(bool restart);

/* Turns each `key` or `key=value` into the flag that sets it. `spelled` may be `text`. */
void cli_spell_flags(const char *text, char *spelled, size_t size);

/* Writes a line to standard error, with its flags spelled. */
void cli_say(cli *cli, const char *prefix, const char *text);

#endif
