/* It stands here, and not among the methods, because it reads files of edges. */
#include "formats/graph/reader.h"
#include "formats/tables/new_values.h"
#include "methods/job.h"
#include "storage/snapshot/changes.h"

typedef struct update {
    nci_request *request;
    netcentral_graph *graph; /* as far as the update has come */
    netcentral_changes *changes;
    netcentral_options *removal_options;
    uint64_t skipped;
} update;

/* A list of edges to remove need not have the columns of weights and relations. */
static netcentral_status choose_removal_options(netcentral_context *ctx, update *u) {
    const netcentral_options *given = nci_request_options(u->request, nci_open_options);
    bool needs_relation = netcentral_options_get(given, "only_relation") != NULL;
    const char *key;
    NCI_TRY(netcentral_options_new(ctx, &u->removal_options));
    for (size_t i = 0; (key = netcentral_options_key(given, i)); i++)
        if (!nci_is_among("weight|missing_weight|count_repeats", key) &&
            (needs_relation || strcmp(key, "relation") != 0))
            NCI_TRY(netcentral_options_set_text(ctx, u->removal_options, key,
                                                netcentral_options_get(given, key)));
    return netcentral_options_set_text(ctx, u->removal_options, "weighted", "false");
}

static netcentral_status read_edges(netcentral_context *ctx, update *u, const char *input,
                                    int32_t action) {
    const netcentral_options *options = action == NETCENTRAL_REMOVE_EDGES
                                            ? u->removal_options
                                            : nci_request_options(u->request, nci_open_options);
    const netcentral_input *value;
    for (size_t i = 0; (value = nci_request_value(u->request, input, i)); i++) {
        netcentral_graph *edges;
        NCI_TRY(netcentral_graph_open_like(ctx, u->changes->graph, value->text, options, &edges));
        netcentral_status status = netcentral_changes_merge(ctx, u->changes, action, edges, NULL);
        netcentral_graph_free(edges);
        if (status != NETCENTRAL_OK)
            return nci_fail(ctx, status, "%s: %s", value->text, ctx->message);
    }
    return NETCENTRAL_OK;
}

static netcentral_status remove_nodes(netcentral_context *ctx, update *u) {
    const netcentral_result *nodes;
    NCI_TRY(nci_request_read(ctx, u->request, "remove_nodes", &nodes));
    if (!nodes)
        return NETCENTRAL_OK;
    u->skipped += netcentral_result_integer(nodes, "skipped");
    return netcentral_changes_remove_nodes(
        ctx, u->changes, netcentral_result_integers(nodes, "node"), netcentral_result_rows(nodes));
}

/* Applies the changes so far, if there is a list of them, and starts another. */
static netcentral_status advance(netcentral_context *ctx, update *u) {
    if (u->changes) {
        netcentral_graph *next;
        NCI_TRY(netcentral_changes_apply(ctx, u->changes, &next));
        u->skipped += u->changes->skipped;
        netcentral_changes_free(u->changes);
        netcentral_graph_free(u->graph);
        u->graph = next;
    }
    return netcentral_changes_new(ctx, u->graph,
                                  nci_request_options(u->request, nci_update_options), &u->changes);
}

static netcentral_status make_graph(netcentral_context *ctx, update *u) {
    NCI_TRY(choose_removal_options(ctx, u));
    NCI_TRY(advance(ctx, u));
    NCI_TRY(remove_nodes(ctx, u));
    NCI_TRY(read_edges(ctx, u, "remove", NETCENTRAL_REMOVE_EDGES));
    NCI_TRY(read_edges(ctx, u, "set", NETCENTRAL_SET_EDGES));
    NCI_TRY(read_edges(ctx, u, "add", NETCENTRAL_ADD_EDGES));
    /* Attributes come in a second step, so that their files find the new nodes. */
    NCI_TRY(advance(ctx, u));
    const netcentral_input *value;
    for (size_t i = 0; (value = nci_request_value(u->request, "attach", i)); i++)
        NCI_TRY(nci_read_new_values(ctx, value->text, u->changes));
    return advance(ctx, u);
}

static netcentral_status report_on(netcentral_context *ctx, const update *u,
                                   netcentral_result **report) {
    netcentral_result *made = nci_result_new(ctx, 0);
    nci_result_set_integer(ctx, made, "nodes", u->graph->backend.node_count);
    nci_result_set_integer(ctx, made, "edges", u->graph->facts.edges);
    nci_result_set_integer(ctx, made, "new_nodes",
                           u->graph->backend.node_count - u->request->graph->backend.node_count);
    if (u->changes->config.skip_unknown)
        nci_result_set_integer(ctx, made, "skipped", u->skipped);
    return nci_result_finish(made, report);
}

static netcentral_status run(netcentral_context *ctx, nci_request *request) {
    update u = {request, .graph = netcentral_graph_retain(request->graph)};
    netcentral_result *report = NULL;
    netcentral_status status = make_graph(ctx, &u);
    if (status == NETCENTRAL_OK)
        status = report_on(ctx, &u, &report);
    netcentral_changes_free(u.changes);
    netcentral_options_free(u.removal_options);
    if (status == NETCENTRAL_OK)
        return nci_request_emit_graph(ctx, request, u.graph, report);
    netcentral_graph_free(u.graph);
    return status;
}

static netcentral_status check(netcentral_context *ctx, nci_request *request) {
    for (const netcentral_input *value = request->inputs; value->name; value++)
        if (strcmp(value->name, "out") != 0)
            return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                    "update needs `add`, `remove`, `set`, `remove_nodes` or `attach`");
}

static const nci_input inputs[] = {
    NCI_INPUT_GRAPH,
    NCI_INPUT_OUT,
    {"add", NCI_FILE, NCI_REPEATED, "edges to add; a weight adds to that of an edge that exists"},
    {"remove", NCI_FILE, NCI_REPEATED, "edges to remove"},
    {"set", NCI_FILE, NCI_REPEATED, "edges whose weights replace the old ones"},
    {"remove_nodes", NCI_NODES, 0, "nodes that lose all their edges"},
    {"attach", NCI_FILE, NCI_REPEATED,
     "attributes to set: a table of edges, or of old or new nodes"},
    {0}};

const nci_job nci_update_job = {
    .name = "update",
    .help = "add or remove edges and nodes, and change weights and attributes",
    .details = "Removals come first, then `set`, then `add`; a new name adds a node. The files of\n"
               "edges are read with the same flags as GRAPH. OUT may be GRAPH if that is a store\n"
               "(.ncg), which is then replaced whole or not at all.\n\n"
               "  netcentral update follows.ncg follows.ncg --add new.csv --remove gone.csv",
    .inputs = inputs,
    .options = {nci_update_options, nci_open_options},
    .withheld = "format|member|directed|bipartite|names|names_from|in_lists|in_memory|"
                "edge_attributes",
    .scalars = (const nci_field[]){NCI_SCALARS_OF_SIZE,
                                   {"new_nodes", NETCENTRAL_TYPE_INTEGER, "nodes that were added"},
                                   {"skipped", NETCENTRAL_TYPE_INTEGER,
                                    "nodes and edges to remove that were not there"},
                                   {0}},
    .needs = NETCENTRAL_NEEDS_ALL_NODES,
    .check = check,
    .run = run,
};
