#include "methods/pagerank/options.h"

#define OPTION(...) NCI_OPTION(nci_pagerank_config, __VA_ARGS__)

const nci_option nci_pagerank_options[] = {
    OPTION(method, NCI_CHOICE, "auto", "auto|exact|push|end-point|complete-path|block",
           "push is followed by walks; end-point and complete-path are walks alone; block passes "
           "over the whole graph until the top k are settled"),
    OPTION(damping, NCI_REAL, "0.85", "[0, 1)",
           "chance of following a link rather than restarting"),
    OPTION(tolerance, NCI_REAL, "1e-10", "[1e-15, 1)",
           "bound on the sum of all errors at which scores count as exact"),
    OPTION(max_iterations, NCI_INTEGER, "100000", "[1, inf)",
           "most passes of the methods exact and block"),
    OPTION(sorted, NCI_BOOLEAN, "true", NULL, "rows by falling score rather than by id"),
    OPTION(exclude_seeds, NCI_BOOLEAN, "false", NULL, "do not list the seeds"),
    OPTION(exclude_neighbors, NCI_BOOLEAN, "false", NULL,
           "do not list the nodes that a seed links to"),
    OPTION(degree_power, NCI_REAL, "0", "[0, 10]",
           "divide each score by the node's degree, or in-degree, to this power"),
    OPTION(budget, NCI_INTEGER, "auto", NULL, "most requests to spend; auto is no limit"),
    NCI_OPTION_GROUP(nci_pagerank_config, costs, nci_cost_options),
    OPTION(goal, NCI_CHOICE, "basket", "basket|list",
           "what must be right: the set of the top k, or their order too"),
    OPTION(rule, NCI_CHOICE, "settled", "settled|visits",
           "stop on the errors expected, or (walks alone) on a gap in visits"),
    OPTION(errors, NCI_REAL, "auto", "[0, inf)",
           "wrong entries allowed; auto is 4% of k, or none under the visits rule"),
    OPTION(ties, NCI_REAL, "auto", "[0, 1)",
           "relative difference below which either order is right; auto is 0.001, or 0.02 for "
           "walks alone"),
    OPTION(score_error, NCI_REAL, "0.001", "(0, 1]", "largest standard error of a settled score"),
    OPTION(visits, NCI_INTEGER, "10", "[1, inf)", "visits rule: least visits of a listed node"),
    OPTION(gap, NCI_INTEGER, "2", "[1, inf)", "visits rule: its least lead over the other nodes"),
    OPTION(walks, NCI_INTEGER, "auto", "[1, inf)", "walks alone: run so many, with no rule"),
    OPTION(max_walks, NCI_INTEGER, "100000000", "[1, inf)", "walks alone: give up after so many"),
    NCI_OPTION_SEED(nci_pagerank_config),
    {0}};

static netcentral_status check_selection(netcentral_context *ctx, const nci_pagerank_config *config,
                                         bool has_seeds) {
    if (!has_seeds && (config->exclude_seeds || config->exclude_neighbors))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "`exclude_seeds` and `exclude_neighbors` need seeds");
    if (config->degree_power > 0 && config->budget != NETCENTRAL_UNLIMITED)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "`degree_power` needs the degree of every node that could be listed, so it "
                        "takes no `budget`");
    if (config->degree_power > 0 && config->rule == NCI_RULE_VISITS)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "with `degree_power`, visits do not order the list; use `rule` settled");
    return NETCENTRAL_OK;
}

netcentral_status nci_pagerank_configure(netcentral_context *ctx, const netcentral_options *options,
                                         const netcentral_filter *filter, bool has_seeds,
                                         nci_pagerank_config *config) {
    NCI_TRY(nci_options_read(ctx, options, nci_pagerank_options, config));
    config->filter = filter;
    bool counts_walks = config->walks != NCI_AUTO_INTEGER || config->rule == NCI_RULE_VISITS;
    if (counts_walks && config->method == NCI_PAGERANK_AUTO)
        config->method = NCI_PAGERANK_COMPLETE_PATH;
    config->automatic = config->method == NCI_PAGERANK_AUTO;
    if (counts_walks && !nci_pagerank_only_walks(config))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "`walks` and `rule` visits need `method` end-point or complete-path");
    bool block = config->method == NCI_PAGERANK_BLOCK;
    if ((block || config->method == NCI_PAGERANK_EXACT) && config->budget != NETCENTRAL_UNLIMITED)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "`method` %s reads the whole graph; push keeps to a `budget`",
                        block ? "block" : "exact");
    if (block && !has_seeds)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`method` block needs seeds");
    return check_selection(ctx, config, has_seeds);
}

bool nci_pagerank_may_leave_push(const netcentral_graph *graph, const nci_pagerank_config *config) {
    return config->method == NCI_PAGERANK_PUSH && config->budget == NETCENTRAL_UNLIMITED &&
           nci_graph_is_numbered(graph) && graph->backend.node_count <= NCI_MAX_NODES &&
           !nci_graph_is(graph, NETCENTRAL_METERED);
}

int nci_pagerank_choose_method(const netcentral_graph *graph, const nci_pagerank_config *config,
                               size_t seed_count, uint64_t k) {
    bool readable = config->budget == NETCENTRAL_UNLIMITED && nci_graph_is_numbered(graph);
    if (!seed_count)
        return readable ? NCI_PAGERANK_EXACT : NCI_PAGERANK_COMPLETE_PATH;
    return readable && k >= graph->backend.node_count ? NCI_PAGERANK_EXACT : NCI_PAGERANK_PUSH;
}

void nci_pagerank_mention_cost(netcentral_context *ctx, const netcentral_graph *graph,
                               const nci_pagerank_config *config) {
    if (nci_graph_is(graph, NETCENTRAL_METERED) && config->budget == NETCENTRAL_UNLIMITED &&
        config->walks == NCI_AUTO_INTEGER && config->method != NCI_PAGERANK_EXACT)
        nci_notice(ctx, "no `budget` was given, so this goes on until the list is settled, which "
                        "may take tens of thousands of requests");
}
