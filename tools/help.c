/* --help, from the commands' own descriptions and the library's option tables. */
#include "program.h"

#include <string.h>

enum { INDENT = 28, WIDTH = 100 };

void cli_show_commands(FILE *stream, const cli_command *const *commands) {
    fputs("Usage: netcentral COMMAND ARGUMENTS [FLAGS]\n\n"
          "Finds the important nodes of a huge network without reading it, and labels a whole\n"
          "network from a few known nodes.\n\n",
          stream);
    for (; *commands; commands++)
        fprintf(stream, "  %-15s%s\n", (*commands)->name, (*commands)->summary);
    fputs("\nnetcentral COMMAND --help describes one. Exit status: 0 done, 1 bad input or a "
          "failure,\n"
          "2 bad usage, 3 not converged, 130 interrupted.\n",
          stream);
}

static void show_line(const char *name, const char *placeholder, const char *help) {
    int column = printf("  %s", name[1] ? "--" : "-");
    for (; *name; name++, column++)
        putchar(*name == '_' ? '-' : *name);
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

static void show_flags(const cli_flag *flags) {
    for (const cli_flag *flag = flags; flag && flag->name; flag++)
        show_line(flag->name, flag->placeholder, flag->help);
}

static bool is_left_out(const cli *cli, size_t table, const char *key) {
    for (const cli_flag *flag = cli->command->flags; flag && flag->name; flag++)
        if (strcmp(flag->name, key) == 0)
            return true;
    for (size_t i = 0; i < table; i++) {
        const char *const *keys = netcentral_result_texts(cli->tables[i].keys, "key");
        for (size_t row = 0; row < netcentral_result_rows(cli->tables[i].keys); row++)
            if (strcmp(keys[row], key) == 0)
                return true;
    }
    return strcmp(key, "seed") == 0 || cli_withholds(cli, key);
}

static void show_option(const netcentral_result *keys, size_t row) {
    const char *key = netcentral_result_texts(keys, "key")[row];
    const char *type = netcentral_result_texts(keys, "type")[row];
    const char *fallback = netcentral_result_texts(keys, "default")[row];
    const char *range = netcentral_result_texts(keys, "range")[row];
    bool boolean = strcmp(type, "boolean") == 0;
    const char *placeholder = boolean                        ? NULL
                              : strcmp(type, "integer") == 0 ? "N"
                              : strcmp(type, "real") == 0    ? "X"
                              : strcmp(type, "choice") == 0  ? range
                                                             : "TEXT";
    char plain[512], help[1024];
    cli_spell_flags(netcentral_result_texts(keys, "help")[row], plain, sizeof plain);
    /* Where the help says what auto does, naming it as the default adds nothing. */
    bool explained = fallback && strcmp(fallback, "auto") == 0 &&
                     (strstr(plain, "by default") || strstr(plain, "auto "));
    if (boolean && fallback && strcmp(fallback, "false") != 0) {
        char denial[80];
        snprintf(denial, sizeof denial, "`%s=false`", key);
        cli_spell_flags(denial, denial, sizeof denial);
        snprintf(help, sizeof help, "%s (default %s; opposite %s)", plain, fallback, denial);
    } else if (!boolean && fallback && *fallback && !explained) {
        snprintf(help, sizeof help, "%s (default %s)", plain, fallback);
    } else {
        snprintf(help, sizeof help, "%s", plain);
    }
    show_line(key, placeholder, help);
}

static bool opens_graphs(const char *table) {
    for (const char *const *name = cli_open_tables; *name; name++)
        if (strcmp(*name, table) == 0)
            return true;
    return false;
}

static void show_tables(const cli *cli, bool opening) {
    for (size_t i = 0; i < cli->table_count; i++) {
        const netcentral_result *keys = cli->tables[i].keys;
        if (opens_graphs(cli->tables[i].name) != opening)
            continue;
        if (opening)
            printf("\nReading the graph (%s):\n",
                   strcmp(cli->tables[i].name, "open") == 0 ? "files" : cli->tables[i].name);
        for (size_t row = 0; row < netcentral_result_rows(keys); row++)
            if (!is_left_out(cli, i, netcentral_result_texts(keys, "key")[row]))
                show_option(keys, row);
    }
}

void cli_show_help(const cli *cli) {
    const cli_command *command = cli->command;
    size_t length = strlen(command->details);
    length -= length > 0 && command->details[length - 1] == '\n';
    printf("Usage: netcentral %s %s [FLAGS]\n\n%.*s\n\n", command->name, command->arguments,
           (int)length, command->details);
    show_flags(command->flags);
    show_tables(cli, false);
    show_tables(cli, true);
    puts("\nEvery command:");
    show_flags(cli_common_flags);
}
