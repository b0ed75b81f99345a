/* Checks all of a command's files against each other before any is opened: a file that it writes
 * may serve for nothing else. Files are compared by identity, so no link or spelling hides one. */
#include "cli.h"

#include "os/text.h"
#include "storage/bvgraph/files.h"

#include <netcentral/io.h>

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Streams are appended to, so several may share a file. */
typedef enum use { READ, WRITTEN, STREAM } use;

typedef struct file {
    char role[CLI_WORDS_SIZE]; /* a key in backticks, or an argument's word */
    use use;
    char path[PATH_MAX];
    nci_file_info identity; /* of the file, or of its folder if it is yet to be made */
    char new_name[NAME_MAX + 1];
    struct file *next;
} file;

typedef struct file_list {
    cli *cli;
    file *first;
} file_list;

/* False for what cannot be lost: a pipe, a device, a missing input, a path that leads nowhere. */
static bool identify(file *f) {
    if (strcmp(f->path, "-") == 0)
        return nci_os_file_info(f->use == READ ? NCI_STDIN : NCI_STDOUT, &f->identity) &&
               f->identity.regular;
    if (nci_os_path_info(f->path, &f->identity))
        return f->identity.regular;
    char end[NCI_PATH_SIZE], folder[NCI_PATH_SIZE];
    if (f->use == READ || !nci_os_follow_links(f->path, end))
        return false;
    size_t folder_length = nci_os_folder_length(end);
    snprintf(folder, sizeof folder, "%.*s.", (int)folder_length, end);
    snprintf(f->new_name, sizeof f->new_name, "%.*s", NAME_MAX, end + folder_length);
    return nci_os_path_info(folder, &f->identity);
}

/* Adds the file that is named by `length` bytes of `stem`, and a suffix. */
static netcentral_status add_part(file_list *list, const char *role, use use, const char *stem,
                                  size_t length, const char *suffix) {
    file *f = calloc(1, sizeof *f);
    NCI_TRY(cli_keep(list->cli, f, free));
    *f = (file){.use = use, .next = list->first};
    snprintf(f->role, sizeof f->role, "%s", role);
    snprintf(f->path, sizeof f->path, "%.*s%s", (int)length, stem, suffix);
    if (!identify(f))
        return NETCENTRAL_OK;
    if (use == WRITTEN && cli_standard_stream(&f->identity) >= 0 &&
        ((!strcmp(role, "`o`") && !cli_has(list->cli, "json")) || !strcmp(f->path, "-") ||
         !strncmp(f->path, "/dev/", 5) || !strncmp(f->path, "/proc/self/fd/", 14)))
        f->use = STREAM;
    list->first = f;
    return NETCENTRAL_OK;
}

static netcentral_status add(file_list *list, const char *role, use use, const char *path) {
    return add_part(list, role, use, path, strlen(path), "");
}

static netcentral_status add_bvgraph(file_list *list, const char *role, use use, const char *stem,
                                     size_t length) {
    static const char *const suffixes[] = {NCI_BV_SUFFIXES(""), NCI_BV_SUFFIXES("-t")};
    for (size_t i = NCI_LENGTH(suffixes); i-- > 0;)
        NCI_TRY(add_part(list, role, use, stem, length, suffixes[i]));
    return NETCENTRAL_OK;
}

static netcentral_status add_location(file_list *list, const char *role, const char *location) {
    static const char *const sqlite_suffixes[] = {"", "-wal", "-shm", "-journal"};
    const char *url = cli_find_url(location);
    if (cli_starts_with(location, "sqlite+")) {
        for (size_t i = 0; i < NCI_LENGTH(sqlite_suffixes); i++)
            NCI_TRY(
                add_part(list, role, READ, location + 7, strlen(location + 7), sqlite_suffixes[i]));
        return NETCENTRAL_OK;
    }
    if (url)
        return add_part(list, role, READ, location, (size_t)(url - location), "");
    char stem[NCI_PATH_SIZE];
    size_t length = nci_bv_stem_length(location);
    snprintf(stem, sizeof stem, "%.*s", (int)length, location);
    if (nci_os_file_exists(stem, ".properties"))
        NCI_TRY(add_bvgraph(list, role, READ, location, length));
    return add(list, role, READ, location);
}

bool cli_saves_as(const cli *cli, const char *path, const char *format, const char *extension) {
    const char *given = cli_text(cli, "output_format");
    if (given && strcmp(given, "auto") != 0)
        return strcmp(given, format) == 0;
    size_t length = strlen(path);
    if (!nci_drop_suffix(path, &length, ".gz"))
        nci_drop_suffix(path, &length, ".zst");
    return nci_drop_suffix(path, &length, extension);
}

static netcentral_status add_saved(file_list *list, const char *path) {
    if (!cli_saves_as(list->cli, path, "bvgraph", ".graph"))
        return add(list, "OUT", WRITTEN, path);
    size_t length = strlen(path);
    nci_drop_suffix(path, &length, ".graph");
    return add_bvgraph(list, "OUT", WRITTEN, path, length);
}

static bool overrides(const cli *cli, const char *flag, bool holds) {
    const char *given = cli_text(cli, flag);
    return given && strcmp(given, "auto") != 0 &&
           holds != (!strcmp(given, "true") || !strcmp(given, "1") || !strcmp(given, "yes"));
}

/* A store or a BVGraph may be converted onto itself, if all that it holds is written again. */
static bool is_rewrite(cli *cli, const char *input, const char *output) {
    const char *format = cli_saves_as(cli, output, "ncg", ".ncg")         ? "ncg"
                         : cli_saves_as(cli, output, "bvgraph", ".graph") ? "bvgraph"
                                                                          : NULL;
    file in = {.use = READ}, out = {.use = READ};
    size_t stem = nci_bv_stem_length(input);
    bool by_stem = input[stem] || (strcmp(input, "-") != 0 && access(input, F_OK) != 0);
    snprintf(in.path, sizeof in.path, "%.*s%s", (int)stem, input, by_stem ? ".graph" : "");
    snprintf(out.path, sizeof out.path, "%s", output);
    if (!format || strcmp(output, "-") == 0 || !identify(&in) || !identify(&out) ||
        !nci_os_is_same_file(&in.identity, &out.identity))
        return false;

    netcentral_graph *graph;
    netcentral_result *info = NULL;
    bool same = !netcentral_graph_open(cli->ctx, output, NULL, &graph) &&
                !netcentral_graph_info(cli->ctx, graph, NULL, &info) &&
                strcmp(netcentral_result_text(info, "format"), format) == 0 &&
                !overrides(cli, "directed", netcentral_graph_flags(graph) & NETCENTRAL_DIRECTED) &&
                !overrides(cli, "weighted", netcentral_graph_flags(graph) & NETCENTRAL_WEIGHTED);
    netcentral_result_free(info);
    netcentral_graph_free(graph);
    return same;
}

static netcentral_status add_flag(file_list *list, const cli_flag *flag) {
    cli *cli = list->cli;
    const char *path = cli_text(cli, flag->key), *output = cli_text(cli, "out");
    char role[CLI_WORDS_SIZE];
    if (!path)
        return NETCENTRAL_OK;
    if (cli_is_argument(flag))
        cli_argument_word(flag, role);
    else
        snprintf(role, sizeof role, "`%s`", flag->key);
    if (strcmp(flag->type, "graph") == 0) {
        bool may_rewrite =
            strcmp(flag->key, "in") == 0 ||
            (strcmp(cli->command.name, "update") == 0 && cli_saves_as(cli, output, "ncg", ".ncg"));
        return may_rewrite && is_rewrite(cli, path, output) ? NETCENTRAL_OK
                                                            : add_location(list, role, path);
    }
    if (strcmp(flag->type, "graph output") == 0)
        return add_saved(list, path);
    if (cli_writes_file(flag))
        return add(list, role, WRITTEN, path);
    for (size_t i = 0; cli_reads_file(flag) && (path = cli_each(cli, flag->key, i)); i++)
        NCI_TRY(add(list, role, READ, path));
    return NETCENTRAL_OK;
}

/* A collision is blamed on the file that is added last. */
static netcentral_status add_files(file_list *list) {
    cli *cli = list->cli;
    const cli_flag *flag, *end = cli->flags + cli->flag_count;
    for (flag = cli->flags; flag < end; flag++)
        if (flag->target < CLI_INPUTS || cli_is_argument(flag))
            NCI_TRY(add_flag(list, flag));
    if (cli_has(cli, "json") || (!cli_has(cli, "out") && !cli_has(cli, "o")))
        NCI_TRY(add(list, "standard output", WRITTEN, "-"));
    for (flag = cli->flags; flag < end; flag++)
        if (flag->target >= CLI_INPUTS && !cli_is_argument(flag))
            NCI_TRY(add_flag(list, flag));
    return NETCENTRAL_OK;
}

static bool collide(const file *written, const file *other) {
    return written->use != READ && (written->use != STREAM || other->use != STREAM) &&
           strcmp(written->role, other->role) != 0 &&
           nci_os_is_same_file(&written->identity, &other->identity) &&
           strcmp(written->new_name, other->new_name) == 0;
}

netcentral_status cli_check_files(cli *cli) {
    file_list list = {cli, NULL};
    NCI_TRY(add_files(&list));
    for (const file *written = list.first; written; written = written->next)
        for (const file *other = list.first; other; other = other->next)
            if (collide(written, other))
                return cli_fail(
                    cli, NETCENTRAL_ERROR_OPTION,
                    "%s would overwrite %s, which this command also uses for %s", written->role,
                    strcmp(written->path, "-") != 0 ? written->path : other->path, other->role);
    return NETCENTRAL_OK;
}
