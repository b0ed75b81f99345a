/* Sorts the command line into arguments, flags and options. The flags come from the option tables
 * at run time and must be spelled in full, neither of which suits getopt_long. */
#include "program.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_FLAG = 64 };

typedef struct line {
    char **words;
    int count, next;
} line;

#define USAGE(cli, ...) cli_fail(cli, NETCENTRAL_ERROR_OPTION, __VA_ARGS__)

static netcentral_status add_table(cli *cli, const char *name) {
    if (cli->table_count == CLI_MOST_TABLES)
        return cli_fail(cli, NETCENTRAL_ERROR_ARGUMENT, "too many option tables");
    cli_table *table = &cli->tables[cli->table_count++];
    table->name = name;
    CLI_TRY(netcentral_options_describe(cli->ctx, name, &table->keys));
    return netcentral_options_new(cli->ctx, &table->options);
}

static netcentral_status add_tables(cli *cli) {
    for (const char *const *name = cli->command->tables; name && *name; name++) {
        bool opens = strcmp(*name, "open") == 0;
        for (const char *const *part = cli_open_tables; opens && *part; part++)
            CLI_TRY(add_table(cli, *part));
        if (!opens)
            CLI_TRY(add_table(cli, *name));
    }
    return NETCENTRAL_OK;
}

static const cli_flag *find_among(const cli_flag *flags, const char *name) {
    for (const cli_flag *flag = flags; flag && flag->name; flag++)
        if (strcmp(flag->name, name) == 0)
            return flag;
    return NULL;
}

static const cli_flag *find_flag(const cli *cli, const char *name) {
    const cli_flag *own = find_among(cli->command->flags, name);
    return own ? own : find_among(cli_common_flags, name);
}

static void key_for(const char *flag, char key[LONGEST_FLAG]) {
    snprintf(key, LONGEST_FLAG, "%s", flag);
    for (char *dash = key; (dash = strchr(dash, '-'));)
        *dash = '_';
}

/* NULL if the table has no such key. */
static const char *type_in(const cli_table *table, const char *key) {
    const char *const *keys = netcentral_result_texts(table->keys, "key");
    for (size_t row = 0; row < netcentral_result_rows(table->keys); row++)
        if (strcmp(keys[row], key) == 0)
            return netcentral_result_texts(table->keys, "type")[row];
    return NULL;
}

bool cli_takes_flag(const cli_table *table, const char *flag) {
    char key[LONGEST_FLAG];
    key_for(flag, key);
    return type_in(table, key) != NULL;
}

bool cli_withholds(const cli *cli, const char *key) {
    for (const char *const *each = cli->command->withheld; each && *each; each++)
        if (strcmp(*each, key) == 0)
            return true;
    return false;
}

static const char *type_of(const cli *cli, const char *flag) {
    char key[LONGEST_FLAG];
    key_for(flag, key);
    if (cli_withholds(cli, key))
        return NULL;
    const char *type = NULL;
    for (size_t i = 0; i < cli->table_count && !type; i++)
        type = type_in(&cli->tables[i], key);
    return type;
}

static bool is_boolean(const cli *cli, const char *flag) {
    const char *type = type_of(cli, flag);
    return type && strcmp(type, "boolean") == 0;
}

static netcentral_status check_value(cli *cli, const cli_flag *flag, const char *value) {
    const char *dashes = flag->name[1] ? "--" : "-";
    uint64_t count;
    if (flag->value == CLI_COUNT && !cli_parse_count(value, &count))
        return USAGE(cli, "%s%s takes a whole number, not \"%s\"", dashes, flag->name, value);
    return NETCENTRAL_OK;
}

static netcentral_status record(cli *cli, const char *name, const char *value) {
    char *kept = strdup(name), key[LONGEST_FLAG];
    CLI_TRY(cli_keep(cli, kept, free));
    cli->settings[cli->setting_count++] = (cli_setting){kept, value};
    key_for(name, key);
    for (size_t i = 0; i < cli->table_count; i++)
        if (type_in(&cli->tables[i], key))
            CLI_TRY(netcentral_options_set_text(cli->ctx, cli->tables[i].options, key, value));
    return NETCENTRAL_OK;
}

/* `value` is what was joined to the flag, or NULL. */
static netcentral_status take_flag(cli *cli, line *line, const char *name, const char *value) {
    const char *dashes = name[0] && name[1] ? "--" : "-";
    const cli_flag *flag = find_flag(cli, name);
    if (!flag && !type_of(cli, name)) {
        const char *denied = strcmp(name, "undirected") == 0   ? "directed"
                             : strcmp(name, "unweighted") == 0 ? "weighted"
                             : strncmp(name, "no-", 3) == 0    ? name + 3
                                                               : "";
        if (value || !is_boolean(cli, denied))
            return USAGE(cli, "%s has no flag %s%s", cli->command->name, dashes, name);
        if (cli_has(cli, denied) && strcmp(cli_text(cli, denied), "false") != 0)
            return USAGE(cli, "--%s and --%s contradict each other", denied, name);
        return record(cli, denied, "false");
    }
    if (flag && flag->value == CLI_SWITCH && value)
        return USAGE(cli, "%s%s takes no value", dashes, name);
    if (!value && (flag ? flag->value == CLI_SWITCH : is_boolean(cli, name))) {
        if (cli_has(cli, name) && strcmp(cli_text(cli, name), "false") == 0)
            return USAGE(cli, "--%s contradicts an earlier flag", name);
        return record(cli, name, "true");
    }
    if (!value && line->next == line->count)
        return USAGE(cli, "%s%s needs a value", dashes, name);
    value = value ? value : line->words[line->next++];
    if (flag)
        CLI_TRY(check_value(cli, flag, value));
    return record(cli, name, value);
}

static netcentral_status take_words(cli *cli, line *line) {
    for (bool flags_ended = false; line->next < line->count;) {
        const char *word = line->words[line->next++];
        char name[LONGEST_FLAG];
        if (flags_ended || word[0] != '-' || !word[1]) {
            cli->arguments[cli->argument_count++] = word;
        } else if (strcmp(word, "--") == 0) {
            flags_ended = true;
        } else if (word[1] == '-') {
            const char *equals = strchr(word, '=');
            snprintf(name, sizeof name, "%.*s", (int)strcspn(word + 2, "="), word + 2);
            for (char *underscore = name; (underscore = strchr(underscore, '_'));)
                *underscore = '-';
            CLI_TRY(take_flag(cli, line, name, equals ? equals + 1 : NULL));
        } else {
            snprintf(name, sizeof name, "%c", word[1]);
            CLI_TRY(
                take_flag(cli, line, word[1] == 'h' ? "help" : name, word[2] ? word + 2 : NULL));
        }
    }
    return NETCENTRAL_OK;
}

static netcentral_status check_argument_count(cli *cli) {
    const char *wanted = cli->command->arguments;
    size_t least = 0, most = 0;
    for (const char *word = wanted; *word; word += strspn(word, " ")) {
        least += *word != '[';
        most++;
        word += strcspn(word, " ");
    }
    if (cli->argument_count < least)
        return USAGE(cli, "%s needs %s", cli->command->name, wanted);
    if (cli->argument_count > most)
        return USAGE(cli, "%s takes %s, and \"%s\" is one too many", cli->command->name, wanted,
                     cli->arguments[most]);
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
    cli->arguments = calloc((size_t)count + 1, sizeof *cli->arguments);
    cli->settings = calloc((size_t)count + 1, sizeof *cli->settings);
    if (!cli->arguments || !cli->settings)
        return cli_fail(cli, NETCENTRAL_ERROR_MEMORY, "out of memory");
    CLI_TRY(add_tables(cli));
    CLI_TRY(take_words(cli, &(line){words, count, 0}));
    if (cli_has(cli, "help"))
        return NETCENTRAL_OK;
    CLI_TRY(check_argument_count(cli));
    for (size_t i = 0; i < cli->table_count; i++)
        CLI_TRY(netcentral_options_check(cli->ctx, cli->tables[i].name, cli->tables[i].options));
    return set_resources(cli);
}

void cli_free_arguments(cli *cli) {
    for (size_t i = 0; i < cli->table_count; i++) {
        netcentral_result_free(cli->tables[i].keys);
        netcentral_options_free(cli->tables[i].options);
    }
    free(cli->arguments);
    free(cli->settings);
}
