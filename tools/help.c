/* --help, from the jobs' descriptions and the library's option tables. */
#include "cli.h"

#include <string.h>

enum { INDENT = 28, WIDTH = 100, TEXT_SIZE = 2048 };

/* The option tables that several commands share, and so none lists. */
static const struct topic {
    const char *name, *table, *title;
} topics[] = {{"files", "open", "Reading a graph from a file"},
              {"web", "http", "Reading a graph from a web API"},
              {"databases", "sql", "Reading a graph from a database"},
              {"nodes", "nodes", "Reading a list of nodes"},
              {"labels", "labels", "Reading labels"},
              {"features", "node_features", "Reading features"},
              {"degrees", "degrees", "Reading degrees"},
              {"saving", "save", "Writing a graph"},
              {0}};

static bool is_in(const cli_flag *flag, const struct topic *topic) {
    return flag->group && strcmp(flag->group, topic->table) == 0;
}

netcentral_status cli_show_commands(cli *cli, FILE *stream, const cli_command *const *others) {
    netcentral_result *jobs;
    NCI_TRY(netcentral_jobs(cli->ctx, NULL, &jobs));
    fputs("Usage: netcentral COMMAND ARGUMENTS [FLAGS]\n\n"
          "Finds the important nodes of a huge network without reading it, and labels a whole\n"
          "network from a few known nodes.\n\n",
          stream);
    for (size_t i = 0; i < netcentral_result_rows(jobs); i++)
        fprintf(stream, "  %-14s %s\n", netcentral_result_texts(jobs, "job")[i],
                netcentral_result_texts(jobs, "help")[i]);
    netcentral_result_free(jobs);
    for (; *others; others++)
        fprintf(stream, "  %-14s %s\n", (*others)->name, (*others)->help);
    fputs("\nnetcentral COMMAND --help describes one. netcentral help TOPIC lists shared flags:\n",
          stream);
    for (const struct topic *topic = topics; topic->name; topic++)
        fprintf(stream, "%s%s", topic->name, topic[1].name ? ", " : ".\n");
    fputs("Exit status: 0 done, 1 bad input or a failure, 2 bad usage, 3 not converged, 130 "
          "interrupted.\n",
          stream);
    return NETCENTRAL_OK;
}

static void show_line(const char *key, const char *placeholder, const char *help) {
    int column = printf("  %s", key[1] ? "--" : "-");
    for (; *key; key++, column++)
        putchar(*key == '_' ? '-' : *key);
    if (placeholder)
        column += printf(" %s", placeholder);
    for (const char *word = help; *word; word += strspn(word, " ")) {
        int length = (int)strcspn(word, " ");
        if (word == help ? column + 2 > INDENT : column + 1 + length > WIDTH) {
            putchar('\n');
            column = 0;
        }
        column += printf("%*s%.*s", column < INDENT ? INDENT - column : 1, "", length, word);
        word += length;
    }
    putchar('\n');
}

static const char *placeholder_of(const cli_flag *flag) {
    static const char *const by_type[][2] = {
        {"switch", NULL}, {"boolean", NULL}, {"integer", "N"},     {"count", "N"},    {"real", "X"},
        {"size", "SIZE"}, {"node", "NODE"},  {"attribute", "KEY"}, {"sizes", "SIZES"}};
    for (size_t i = 0; i < NCI_LENGTH(by_type); i++)
        if (strcmp(flag->type, by_type[i][0]) == 0)
            return by_type[i][1];
    return strcmp(flag->type, "choice") == 0               ? flag->range
           : cli_reads_file(flag) || cli_writes_file(flag) ? "FILE"
                                                           : "TEXT";
}

static void show_flag(const cli_flag *flag) {
    const char *fallback = flag->fallback ? flag->fallback : "";
    bool automatic = strcmp(fallback, "auto") == 0;
    char help[TEXT_SIZE];
    if (strcmp(flag->type, "boolean") == 0 && strcmp(fallback, "false") != 0)
        snprintf(help, sizeof help, "%s (%sopposite `%s=false`)", flag->help,
                 automatic ? "" : "default true; ", flag->key);
    else if (*fallback && !automatic && strcmp(fallback, "false") != 0)
        snprintf(help, sizeof help, "%s (default %s)", flag->help, fallback);
    else
        snprintf(help, sizeof help, "%s%s", flag->help,
                 cli_is_repeated(flag) ? "; may be repeated" : "");
    cli_spell_flags(help, help, sizeof help);
    show_line(flag->key, placeholder_of(flag), help);
}

static bool is_common(const cli_flag *flag) {
    for (const cli_flag *common = cli_common_flags; common->key; common++)
        if (strcmp(common->key, flag->key) == 0)
            return true;
    return false;
}

netcentral_status cli_show_topic(cli *cli, const char *name) {
    const struct topic *topic = topics;
    while (topic->name && strcmp(topic->name, name) != 0)
        topic++;
    if (!topic->name)
        return NETCENTRAL_ERROR_NOT_FOUND;
    NCI_TRY(cli_load_table(cli, CLI_JOB, topic->table));
    printf("%s:\n", topic->title);
    for (size_t i = 0; i < cli->flag_count; i++)
        if (!is_common(&cli->flags[i]))
            show_flag(&cli->flags[i]);
    return NETCENTRAL_OK;
}

static void show_own_flags(const cli *cli) {
    const char *before = "\n";
    for (const cli_flag *flag = cli->flags; flag < cli->flags + cli->flag_count; flag++) {
        const struct topic *topic = topics;
        while (topic->name && !is_in(flag, topic))
            topic++;
        if (topic->name || cli_is_argument(flag) || is_common(flag))
            continue;
        fputs(before, stdout);
        before = "";
        show_flag(flag);
    }
}

static void show_topics(const cli *cli) {
    const char *before = "\nMore flags:\n";
    for (const struct topic *topic = topics; topic->name; topic++) {
        size_t i = 0;
        while (i < cli->flag_count && !is_in(&cli->flags[i], topic))
            i++;
        if (i == cli->flag_count)
            continue;
        printf("%s  netcentral help %-9s %s\n", before, topic->name, topic->title);
        before = "";
    }
}

void cli_show_help(const cli *cli) {
    const cli_command *command = &cli->command;
    char words[CLI_WORDS_SIZE], details[TEXT_SIZE];
    cli_spell_flags(command->details ? command->details : command->help, details, sizeof details);
    printf("Usage: netcentral %s %s [FLAGS]\n\n%s\n", command->name, cli_usage_words(cli, words),
           details);
    show_own_flags(cli);
    puts("\nEvery command:");
    for (const cli_flag *flag = cli_common_flags; flag->key; flag++)
        show_flag(flag);
    show_topics(cli);
}
