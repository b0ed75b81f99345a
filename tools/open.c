/* Opens a command's GRAPH: a file, a web API or a database. */
#include "cli.h"
#include "tool_config.h"

#include <netcentral/http.h>
#include <netcentral/io.h>
#include <netcentral/save.h>
#include <netcentral/sql.h>

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

const char *const cli_open_tables[] = {[CLI_FILES] = "open",
                                       [CLI_WEB] = CLI_HAVE_HTTP ? "http" : NULL,
                                       [CLI_DATABASES] = CLI_HAVE_SQL ? "sql" : NULL};

typedef struct graph_kind {
    cli_target target;
    const char *words, *library;
    netcentral_status (*open)(cli *cli, const char *location, netcentral_graph **graph);
} graph_kind;

static netcentral_status open_file(cli *cli, const char *location, netcentral_graph **graph) {
    if (cli_starts_with(location, "http://") || cli_starts_with(location, "https://"))
        return cli_fail(cli, NETCENTRAL_ERROR_OPTION,
                        "a web API needs a profile before its URL, as in mastodon+https://HOST");
    NCI_TRY(netcentral_graph_open(cli->ctx, location, cli->options[CLI_FILES], graph));
    return cli_keep_graph(cli, *graph);
}

#if CLI_HAVE_HTTP
enum { NUMBER_SIZE = 24 };

/* Goes on as if the journal's seed had been given. */
static netcentral_status adopt_seed(cli *cli, const char *journal) {
    uint64_t seed;
    netcentral_status status = netcentral_http_journal_seed(cli->ctx, journal, &seed);
    if (status != NETCENTRAL_OK)
        return status == NETCENTRAL_ERROR_NOT_FOUND ? NETCENTRAL_OK : status;
    char *text = malloc(NUMBER_SIZE);
    NCI_TRY(cli_keep(cli, text, free));
    snprintf(text, NUMBER_SIZE, "%" PRIu64, seed);
    return cli_set(cli, "seed", text);
}

/* The same for the journal's budgets below this one. */
static netcentral_status adopt_stages(cli *cli, const char *journal, uint64_t budget) {
    const char *stages = "";
    for (uint64_t above = 0, next;; above = next) {
        NCI_TRY(netcentral_http_journal_budget(cli->ctx, journal, above, &next));
        if (next <= above || next >= budget)
            return cli_set(cli, "stages", stages);
        size_t size = strlen(stages) + NUMBER_SIZE;
        char *longer = malloc(size);
        NCI_TRY(cli_keep(cli, longer, free));
        snprintf(longer, size, "%s%s%" PRIu64, stages, *stages ? "," : "", next);
        stages = longer;
    }
}

static netcentral_status open_service(cli *cli, const char *location, netcentral_graph **graph) {
    netcentral_options *options = cli->options[CLI_WEB];
    const char *journal = cli_text(cli, "journal");
    uint64_t budget = cli_count(cli, "budget", NETCENTRAL_UNLIMITED);
    if (budget < cli_count(cli, "max_requests", NETCENTRAL_UNLIMITED))
        NCI_TRY(netcentral_options_set_integer(cli->ctx, options, "max_requests", budget));
    if (journal && !cli_has(cli, "seed"))
        NCI_TRY(adopt_seed(cli, journal));
    const char *plus = cli_find_url(location);
    char *profile = strndup(location, (size_t)(plus - location));
    NCI_TRY(cli_keep(cli, profile, free));
    NCI_TRY(netcentral_http_open(cli->ctx, profile, plus + 1, options, graph));
    NCI_TRY(cli_keep_graph(cli, *graph));
    bool retraces = journal && cli_find_flag(cli, "stages", CLI_JOB) && !cli_has(cli, "stages");
    return retraces ? adopt_stages(cli, journal, budget) : NETCENTRAL_OK;
}
#else
#define open_service NULL
#endif

#if CLI_HAVE_SQL
static netcentral_status open_database(cli *cli, const char *location, netcentral_graph **graph) {
    netcentral_options *options = cli->options[CLI_DATABASES];
    const char *weighted = cli_text(cli, "weighted");
    if (weighted && strcmp(weighted, "true") == 0 && !cli_has(cli, "weight"))
        NCI_TRY(netcentral_options_set_text(cli->ctx, options, "weight", "weight"));
    if (cli_starts_with(location, "sqlite+"))
        NCI_TRY(netcentral_sql_open_sqlite(cli->ctx, strchr(location, '+') + 1, options, graph));
    else
        NCI_TRY(netcentral_sql_open_postgresql(cli->ctx, location, options, graph));
    return cli_keep_graph(cli, *graph);
}
#else
#define open_database NULL
#endif

static const graph_kind file = {CLI_FILES, "a file", NULL, open_file};
static const graph_kind service = {CLI_WEB, "a web API", "http", open_service};
static const graph_kind database = {CLI_DATABASES, "a database", "sql", open_database};

static const graph_kind *kind_of(const char *location) {
    if (cli_starts_with(location, "sqlite+") || cli_starts_with(location, "postgresql://") ||
        cli_starts_with(location, "postgres://"))
        return &database;
    return cli_find_url(location) ? &service : &file;
}

/* These may be said of any graph, as long as they are true of it. */
static uint64_t trait_of(const char *flag) {
    return strcmp(flag, "directed") == 0    ? NETCENTRAL_DIRECTED
           : strcmp(flag, "weighted") == 0  ? NETCENTRAL_WEIGHTED
           : strcmp(flag, "bipartite") == 0 ? NETCENTRAL_BIPARTITE
                                            : 0;
}

static bool applies(const cli *cli, const graph_kind *kind, const char *key) {
    return trait_of(key) || cli_find_flag(cli, key, kind->target) ||
           cli_find_flag(cli, key, CLI_JOB) || cli_find_flag(cli, key, CLI_INPUTS) ||
           cli_find_flag(cli, key, CLI_SELF);
}

static netcentral_status check_traits(cli *cli, const graph_kind *kind,
                                      const netcentral_graph *graph) {
    for (size_t i = 0; i < cli->setting_count; i++) {
        const cli_setting *given = &cli->settings[i];
        bool holds = (netcentral_graph_flags(graph) & trait_of(given->key)) != 0;
        if (trait_of(given->key) && strcmp(given->value, holds ? "false" : "true") == 0)
            return cli_fail(cli, NETCENTRAL_ERROR_OPTION,
                            "this graph is %s%s, and in %s that "
                            "cannot be changed",
                            holds ? "" : "not ", given->key, kind->words);
    }
    return NETCENTRAL_OK;
}

static netcentral_status prefer(cli *cli, bool wanted, const char *key, const char *value) {
    return wanted && !cli_has(cli, key)
               ? netcentral_options_set_text(cli->ctx, cli->options[CLI_FILES], key, value)
               : NETCENTRAL_OK;
}

enum { PREFIX_SIZE = 256 };

/* "results/pagerank.csv" gives "pagerank_". */
static const char *prefix_of(const char *path, char prefix[PREFIX_SIZE]) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    snprintf(prefix, PREFIX_SIZE, "%.*s_", (int)strcspn(name, "."), name);
    return prefix;
}

/* Several results tend to share the names of their columns, so each then gets a prefix. */
static netcentral_status annotate(cli *cli, netcentral_graph **graph) {
    bool several = cli_each(cli, "attach", 1) != NULL;
    const char *path;
    for (size_t i = 0; (path = cli_each(cli, "attach", i)); i++) {
        char prefix[PREFIX_SIZE];
        NCI_TRY(netcentral_graph_annotate_from_file(
            cli->ctx, *graph, path, several ? prefix_of(path, prefix) : NULL, graph));
        NCI_TRY(cli_keep_graph(cli, *graph));
    }
    return NETCENTRAL_OK;
}

netcentral_status cli_open_graph(cli *cli, const char *location, uint64_t needs,
                                 netcentral_graph **graph) {
    const graph_kind *kind = kind_of(location);
    if (!kind->open)
        return cli_fail(cli, NETCENTRAL_ERROR_UNSUPPORTED,
                        "this build cannot read %s: it was made without libnetcentral-%s",
                        kind->words, kind->library);
    for (size_t i = 0; i < cli->setting_count; i++)
        if (!applies(cli, kind, cli->settings[i].key))
            return cli_fail(cli, NETCENTRAL_ERROR_OPTION, "`%s` does not apply to %s",
                            cli->settings[i].key, kind->words);
    if (kind != &file && cli_has(cli, "attach") && cli_has(cli, "budget"))
        return cli_fail(cli, NETCENTRAL_ERROR_OPTION,
                        "`attach` reads all of %s, and so takes no `budget`", kind->words);
    NCI_TRY(prefer(cli, needs & NETCENTRAL_NEEDS_IN_NEIGHBORS, "in_lists", "true"));
    NCI_TRY(prefer(cli, needs & NETCENTRAL_GAINS_BY_IN_NEIGHBORS, "in_lists", "auto"));
    NCI_TRY(prefer(cli, needs & NETCENTRAL_NEEDS_BIPARTITE, "bipartite", "true"));
    const char *out = cli_text(cli, "out");
    NCI_TRY(prefer(cli, out && cli_saves_as(cli, out, "graphml", ".graphml"), "edge_attributes",
                   "auto"));
    NCI_TRY(kind->open(cli, location, graph));
    if (kind != &file)
        NCI_TRY(check_traits(cli, kind, *graph));
    if (cli_find_flag(cli, "attach", CLI_SELF))
        NCI_TRY(annotate(cli, graph));
    if (!(needs & NETCENTRAL_NEEDS_ALL_NODES) || netcentral_graph_node_count(*graph) > 0)
        return NETCENTRAL_OK;
    NCI_TRY(netcentral_graph_load(cli->ctx, *graph, graph));
    return cli_keep_graph(cli, *graph);
}
