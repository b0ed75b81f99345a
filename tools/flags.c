/* A command's flags, from its job's description and the library's option tables. */
#include "cli.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

const cli_flag cli_common_flags[] = {
    {CLI_SELF, "json", "switch", .help = "print one JSON object with the rows and the summary"},
    {CLI_SELF, "o", "table output",
     .help = "write the rows there, as CSV, TSV or JSON by its extension"},
    {CLI_SELF, "seed", "count", .help = "seed of the random streams (default 1)"},
    {CLI_SELF, "threads", "count",
     .help = "threads to use (default: all); results do not depend on it"},
    {CLI_SELF, "memory", "size", .help = "use no more memory than this, such as 512M or 4G"},
    {CLI_SELF, "quiet", "switch", .help = "no summary, notices or progress"},
    {CLI_SELF, "help", "switch", .help = "show this"},
    {0}};

static netcentral_status add_flag(cli *cli, cli_flag flag) {
    cli_flag *flags = realloc(cli->flags, (cli->flag_count + 1) * sizeof *flags);
    if (!flags)
        return cli_fail(cli, NETCENTRAL_ERROR_MEMORY, "out of memory");
    cli->flags = flags;
    flags[cli->flag_count++] = flag;
    return NETCENTRAL_OK;
}

static const char *cell(const netcentral_result *rows, const char *column, size_t row) {
    const char *const *cells = netcentral_result_texts(rows, column);
    return cells ? cells[row] : NULL;
}

/* The rows are those of netcentral_jobs or of netcentral_options_describe. */
static netcentral_status add_rows(cli *cli, cli_target target, netcentral_result *rows) {
    NCI_TRY(cli_keep_result(cli, rows));
    for (size_t i = 0; i < netcentral_result_rows(rows); i++) {
        const char *kind = cell(rows, "kind", i);
        bool is_input = kind && strcmp(kind, "input") == 0;
        if (!kind || is_input || strcmp(kind, "option") == 0)
            NCI_TRY(add_flag(cli, (cli_flag){is_input ? CLI_INPUTS : target,
                                             cell(rows, kind ? "name" : "key", i),
                                             cell(rows, "type", i), cell(rows, "help", i),
                                             cell(rows, "default", i), cell(rows, "range", i),
                                             cell(rows, kind ? "group" : "table", i)}));
    }
    return NETCENTRAL_OK;
}

netcentral_status cli_load_table(cli *cli, cli_target target, const char *table) {
    netcentral_result *rows;
    NCI_TRY(netcentral_options_describe(cli->ctx, table, &rows));
    return add_rows(cli, target, rows);
}

static netcentral_status add_shared_flags(cli *cli) {
    bool reads_graph = false;
    for (size_t i = 0; i < cli->flag_count; i++)
        reads_graph |= strcmp(cli->flags[i].type, "graph") == 0;
    if (reads_graph && !cli->cluster && !cli_find_flag(cli, "attach", CLI_INPUTS))
        NCI_TRY(add_flag(
            cli, (cli_flag){CLI_SELF, "attach", "file",
                            "add the columns of a table as attributes of its nodes or edges",
                            .range = "[0, inf)"}));
    for (cli_target target = CLI_JOB; target < CLI_INPUTS; target++) {
        NCI_TRY(netcentral_options_new(cli->ctx, &cli->options[target]));
        if (reads_graph && cli_open_tables[target])
            NCI_TRY(cli_load_table(cli, target, cli_open_tables[target]));
    }
    for (const cli_flag *flag = cli_common_flags; flag->key; flag++)
        NCI_TRY(add_flag(cli, *flag));
    return NETCENTRAL_OK;
}

netcentral_status cli_load_job(cli *cli, const char *name) {
    netcentral_result *job;
    NCI_TRY(netcentral_jobs(cli->ctx, name, &job));
    NCI_TRY(add_rows(cli, CLI_JOB, job));
    if (cli->cluster && !netcentral_result_integer(job, "cluster"))
        return NETCENTRAL_ERROR_NOT_FOUND;
    cli->command = (cli_command){name, netcentral_result_text(job, "help"),
                                 netcentral_result_text(job, "details"), .run = cli_run_job};
    return add_shared_flags(cli);
}

netcentral_status cli_load_command(cli *cli, const cli_command *command) {
    cli->command = *command;
    for (const cli_flag *flag = command->flags; flag->key; flag++)
        NCI_TRY(add_flag(cli, *flag));
    if (command->options)
        NCI_TRY(cli_load_table(cli, CLI_JOB, command->options));
    return add_shared_flags(cli);
}

const cli_flag *cli_find_flag(const cli *cli, const char *key, cli_target target) {
    for (size_t i = 0; i < cli->flag_count; i++)
        if (cli->flags[i].target == target && strcmp(cli->flags[i].key, key) == 0)
            return &cli->flags[i];
    return NULL;
}

static bool is(const char *text, const char *other) {
    return text && strcmp(text, other) == 0;
}

bool cli_is_argument(const cli_flag *flag) {
    return is(flag->group, "argument");
}

bool cli_is_required(const cli_flag *flag) {
    return flag->target >= CLI_INPUTS && flag->range && flag->range[1] == '1';
}

bool cli_is_repeated(const cli_flag *flag) {
    return flag->target >= CLI_INPUTS && flag->range && strstr(flag->range, "inf");
}

bool cli_writes_file(const cli_flag *flag) {
    return strstr(flag->type, " output") || is(flag->range, "file to write");
}

bool cli_reads_file(const cli_flag *flag) {
    if (flag->target != CLI_INPUTS)
        return is(flag->type, "graph") || is(flag->type, "file") || is(flag->range, "file to read");
    return !cli_writes_file(flag) && !is(flag->type, "node") && !is(flag->type, "attribute") &&
           !is(flag->type, "text");
}

const char *cli_argument_word(const cli_flag *flag, char word[CLI_WORDS_SIZE]) {
    snprintf(word, CLI_WORDS_SIZE, "%s", flag->key);
    for (char *letter = word; *letter; letter++)
        *letter = (char)toupper((unsigned char)*letter);
    return word;
}

const char *cli_usage_words(const cli *cli, char words[CLI_WORDS_SIZE]) {
    *words = '\0';
    for (const cli_flag *flag = cli->flags; flag < cli->flags + cli->flag_count; flag++) {
        char word[CLI_WORDS_SIZE];
        size_t used = strlen(words);
        if (cli_is_argument(flag))
            snprintf(words + used, CLI_WORDS_SIZE - used,
                     cli_is_required(flag) ? "%s%.20s" : "%s[%.20s]", used ? " " : "",
                     cli_argument_word(flag, word));
    }
    return words;
}
