/* Sorts the command line into arguments and flags. The flags come from the job's description
 * at run time and must be spelled in full, neither of which suits getopt_long. */
#include "cli.h"

#include <string.h>

enum { LONGEST_FLAG = 64 };

typedef struct line {
    char **words;
    int count, next;
    const char *surplus; /* the first argument too many */
} line;

#define USAGE(cli, ...) cli_fail(cli, NETCENTRAL_ERROR_OPTION, __VA_ARGS__)

/* `name` is as the user wrote it, with dashes. */
static const cli_flag *find_flag(const cli *cli, const char *name) {
    char key[LONGEST_FLAG];
    snprintf(key, sizeof key, "%s", name);
    for (char *dash = key; (dash = strchr(dash, '-'));)
        *dash = '_';
    /* The command's own come first, since it checks those itself. */
    const cli_flag *flag = cli_find_flag(cli, key, CLI_SELF);
    for (cli_target target = CLI_JOB; !flag && target < CLI_SELF; target++)
        flag = cli_find_flag(cli, key, target);
    return flag && !cli_is_argument(flag) ? flag : NULL;
}

static bool is_of_type(const cli_flag *flag, const char *type) {
    return flag && strcmp(flag->type, type) == 0;
}

static netcentral_status take_denial(cli *cli, const char *name, const char *value) {
    const cli_flag *denied = find_flag(cli, strcmp(name, "undirected") == 0   ? "directed"
                                            : strcmp(name, "unweighted") == 0 ? "weighted"
                                            : strncmp(name, "no-", 3) == 0    ? name + 3
                                                                              : "");
    if (value || !is_of_type(denied, "boolean"))
        return USAGE(cli, "%s has no flag %s%s", cli->command.name, name[0] && name[1] ? "--" : "-",
                     name);
    if (cli_has(cli, denied->key) && strcmp(cli_text(cli, denied->key), "false") != 0)
        return USAGE(cli, "`%s` and --%s contradict each other", denied->key, name);
    return cli_set(cli, denied->key, "false");
}

/* `value` is what was joined to the flag, or NULL. */
static netcentral_status take_flag(cli *cli, line *line, const char *name, const char *value) {
    const cli_flag *flag = find_flag(cli, name);
    if (!flag)
        return take_denial(cli, name, value);
    if (value && is_of_type(flag, "switch"))
        return USAGE(cli, "`%s` takes no value", flag->key);
    if (!value && (is_of_type(flag, "switch") || is_of_type(flag, "boolean"))) {
        if (cli_has(cli, flag->key) && strcmp(cli_text(cli, flag->key), "false") == 0)
            return USAGE(cli, "`%s` contradicts an earlier flag", flag->key);
        return cli_set(cli, flag->key, "true");
    }
    if (!value && line->next == line->count)
        return USAGE(cli, "`%s` needs a value", flag->key);
    value = value ? value : line->words[line->next++];
    if (is_of_type(flag, "count") && !cli_parse_count(value, &(uint64_t){0}))
        return USAGE(cli, "`%s` takes a whole number, not \"%s\"", flag->key, value);
    return cli_set(cli, flag->key, value);
}

static const cli_flag *next_argument(const cli *cli) {
    for (size_t i = 0; i < cli->flag_count; i++)
        if (cli_is_argument(&cli->flags[i]) && !cli_has(cli, cli->flags[i].key))
            return &cli->flags[i];
    return NULL;
}

static netcentral_status take_words(cli *cli, line *line) {
    for (bool flags_ended = false; line->next < line->count;) {
        const char *word = line->words[line->next++];
        char name[LONGEST_FLAG];
        if (flags_ended || word[0] != '-' || !word[1]) {
            const cli_flag *argument = next_argument(cli);
            if (argument)
                NCI_TRY(cli_set(cli, argument->key, word));
            else if (!line->surplus)
                line->surplus = word;
        } else if (strcmp(word, "--") == 0) {
            flags_ended = true;
        } else if (word[1] == '-') {
            const char *equals = strchr(word, '=');
            snprintf(name, sizeof name, "%.*s", (int)strcspn(word + 2, "="), word + 2);
            for (char *underscore = name; (underscore = strchr(underscore, '_'));)
                *underscore = '-';
            NCI_TRY(take_flag(cli, line, name, equals ? equals + 1 : NULL));
        } else {
            snprintf(name, sizeof name, "%c", word[1]);
            NCI_TRY(
                take_flag(cli, line, word[1] == 'h' ? "help" : name, word[2] ? word + 2 : NULL));
        }
    }
    return NETCENTRAL_OK;
}

static netcentral_status check_argument_count(cli *cli, const line *line) {
    char wanted[CLI_WORDS_SIZE];
    const cli_flag *missing = next_argument(cli);
    if (missing && cli_is_required(missing))
        return USAGE(cli, "%s needs %s", cli->command.name, cli_usage_words(cli, wanted));
    if (line->surplus)
        return USAGE(cli, "%s takes %s, and \"%s\" is one too many", cli->command.name,
                     cli_usage_words(cli, wanted), line->surplus);
    return NETCENTRAL_OK;
}

static netcentral_status set_resources(cli *cli) {
    const char *memory = cli_text(cli, "memory");
    uint64_t bytes = 0, threads = cli_count(cli, "threads", 0);
    if (memory && !cli_parse_size(memory, &bytes))
        return USAGE(cli, "--memory takes a size such as 512M or 4G, not \"%s\"", memory);
    netcentral_context_set_memory_limit(cli->ctx, bytes);
    netcentral_context_set_threads(cli->ctx, threads < UINT32_MAX ? (uint32_t)threads : UINT32_MAX);
    return NETCENTRAL_OK;
}

netcentral_status cli_read_arguments(cli *cli, int count, char **words) {
    line line = {.words = words, .count = count};
    NCI_TRY(take_words(cli, &line));
    if (cli_has(cli, "help"))
        return NETCENTRAL_OK;
    NCI_TRY(check_argument_count(cli, &line));
    for (cli_target target = CLI_JOB; target < CLI_INPUTS; target++) {
        const char *table = target == CLI_JOB ? cli->command.options : cli_open_tables[target];
        if (table)
            NCI_TRY(netcentral_options_check(cli->ctx, table, cli->options[target]));
    }
    return set_resources(cli);
}
