/* The state of one run of the command, and what its files offer each other. */
#ifndef CLI_H
#define CLI_H

#include "table.h"

#include "base/status.h"
#include "os/replace.h"

/* Where a flag's value goes. The first four are sets of options. */
typedef enum cli_target {
    CLI_JOB,
    CLI_FILES,
    CLI_WEB,
    CLI_DATABASES,
    CLI_INPUTS,
    CLI_SELF
} cli_target;

/* An input or option, as netcentral_jobs describes it; the command's own have the further types
 * "switch" and "count". The key page_size is the flag --page-size, k is -k, and a boolean also has
 * --no-KEY. A value goes to every flag with its key. */
typedef struct cli_flag {
    cli_target target;
    const char *key, *type, *help, *fallback, *range, *group;
} cli_flag;

typedef struct cli cli;

/* A job's command follows from its description. Only the others have `flags` and `options`. */
typedef struct cli_command {
    const char *name, *help, *details;
    const cli_flag *flags; /* ends with a NULL key */
    const char *options;   /* the name of an option table */
    netcentral_status (*run)(cli *cli);
} cli_command;

typedef struct cli_setting {
    const char *key, *value;
} cli_setting;

struct cli {
    netcentral_context *ctx;
    const netcentral_cluster *cluster; /* only in netcentral-mpi */
    cli_command command;
    cli_flag *flags;
    size_t flag_count;
    netcentral_options *options[CLI_INPUTS];
    cli_setting *settings; /* the command line, arguments included */
    size_t setting_count;
    struct cli_kept *kept;

    table_writer output;
    netcentral_result *last; /* for its summary */

    bool progress_shown;
    double started, drawn; /* seconds */
};

/* flags.c: which flags there are. A flag with the group "argument" is given by position. */
extern const cli_flag cli_common_flags[];
netcentral_status cli_load_job(cli *cli, const char *name);
netcentral_status cli_load_command(cli *cli, const cli_command *command);
netcentral_status cli_load_table(cli *cli, cli_target target, const char *table);
const cli_flag *cli_find_flag(const cli *cli, const char *key, cli_target target);
bool cli_is_argument(const cli_flag *flag);
bool cli_is_required(const cli_flag *flag);
bool cli_is_repeated(const cli_flag *flag);
bool cli_reads_file(const cli_flag *flag);
bool cli_writes_file(const cli_flag *flag);

/* An argument's word in capitals; and all of them, such as "GRAPH OUT" or "[GRAPH]". */
enum { CLI_WORDS_SIZE = 64 };
const char *cli_argument_word(const cli_flag *flag, char word[CLI_WORDS_SIZE]);
const char *cli_usage_words(const cli *cli, char words[CLI_WORDS_SIZE]);

/* settings.c: what the command line said. Of a repeated flag the last counts. */
bool cli_has(const cli *cli, const char *key);
uint64_t cli_count(const cli *cli, const char *key, uint64_t fallback);
const char *cli_text(const cli *cli, const char *key);                   /* NULL if absent */
const char *cli_each(const cli *cli, const char *key, size_t index);     /* NULL past the last */
netcentral_status cli_set(cli *cli, const char *key, const char *value); /* keeps both pointers */
bool cli_parse_count(const char *text, uint64_t *count);
bool cli_parse_size(const char *text, uint64_t *bytes);

/* arguments.c */
netcentral_status cli_read_arguments(cli *cli, int count, char **words);

/* job.c, convert.c */
extern const cli_command cli_jobs_command, cli_convert_command;
netcentral_status cli_run_job(cli *cli);

/* evaluation.c: writes the scores by class and the confusion matrix, for a reader. */
void cli_show_evaluation(const netcentral_result *scores, const netcentral_result *cells);

/* open.c: the option table of each kind of GRAPH that this build reads, by target. */
extern const char *const cli_open_tables[CLI_INPUTS];

/* Opens a file or a remote graph as NETCENTRAL_NEEDS_ bits ask, until the command ends. */
netcentral_status cli_open_graph(cli *cli, const char *location, uint64_t needs,
                                 netcentral_graph **graph);

/* conflicts.c: refuses a command that would write a file that it also uses otherwise. */
netcentral_status cli_check_files(cli *cli);

/* Whether the command would save a graph at `path` in this format. */
bool cli_saves_as(const cli *cli, const char *path, const char *format, const char *extension);

/* paths.c */
bool cli_starts_with(const char *text, const char *start); /* in any case */
const char *cli_find_url(const char *location);     /* the plus sign of PROFILE+URL, or NULL */
int cli_standard_stream(const nci_file_info *info); /* 1 or 2 if it writes that file, else -1 */

/* ending.c. Sets the message and returns `status`; NETCENTRAL_ERROR_OPTION is bad usage. */
netcentral_status cli_fail(cli *cli, netcentral_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Has `release` called with `object` when the command ends, or at once if that fails. A NULL object
 * is an allocation that failed. */
netcentral_status cli_keep(cli *cli, void *object, void (*release)(void *));
netcentral_status cli_keep_graph(cli *cli, netcentral_graph *graph);
netcentral_status cli_keep_result(cli *cli, netcentral_result *result);

/* Says what went wrong in a run that was not interrupted, and returns its exit code. */
enum { CLI_DONE, CLI_FAILED, CLI_USAGE, CLI_NOT_CONVERGED, CLI_INTERRUPTED = 130 };
int cli_conclude(cli *cli, const char *prefix, netcentral_status status);
void cli_free(cli *cli);

/* help.c. A topic that does not exist is NETCENTRAL_ERROR_NOT_FOUND. */
netcentral_status cli_show_commands(cli *cli, FILE *stream, const cli_command *const *others);
netcentral_status cli_show_topic(cli *cli, const char *name);
void cli_show_help(const cli *cli);

/* output.c: opens the output before the work, so that a bad path fails early; then completes it, or
 * discards it if `status` is a failure. */
netcentral_status cli_begin_output(cli *cli);
netcentral_status cli_end_output(cli *cli, netcentral_status status);

/* Writes a result's rows where the flags say, naming nodes by `graph` (which may be NULL), and
 * frees the result. Call it again for further rows with the same columns. The last result's
 * summary is shown when the command ends, and its "stop" sets the exit status. */
netcentral_status cli_print(cli *cli, netcentral_graph *graph, netcentral_result *result);

/* Writes a result's rows to a further file, as -o would. */
netcentral_status cli_write(cli *cli, netcentral_graph *graph, const netcentral_result *result,
                            const char *path);

/* columnar.c: lets the library read and write Parquet and Arrow files, if this build can. */
void cli_attach_columnar(cli *cli);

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
