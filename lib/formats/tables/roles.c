#include "formats/tables/roles.h"

#include "formats/tables/input.h"

#include <netcentral/estimate.h>
#include <netcentral/labels.h>
#include <netcentral/nodes.h>

#include <assert.h>

static netcentral_status read_as(netcentral_context *ctx, nci_role role, nci_table_input input,
                                 const netcentral_options *options, netcentral_result **result) {
    static nci_role_reader *const readers[] = {
        [NCI_ROLE_NODES] = nci_read_nodes,           [NCI_ROLE_LABELS] = nci_read_labels,
        [NCI_ROLE_DEGREES] = nci_read_degrees,       [NCI_ROLE_SIZES] = nci_read_sizes,
        [NCI_ROLE_EXCLUSIONS] = nci_read_exclusions, [NCI_ROLE_QUERIES] = nci_read_queries,
        [NCI_ROLE_RANKING] = nci_read_ranking};
    assert(role < NCI_LENGTH(readers));
    netcentral_status status = readers[role](ctx, &input, options, result);
    nci_table_input_close(&input);
    return status;
}

static bool has_full(const netcentral_result *table, const char *name, int32_t type) {
    const nci_column *column = nci_result_find(table, name);
    return column && column->type == type && column->null_count == 0;
}

/* An imported table has no ids and no scalars, so only what this library made can pass unchecked.
 * Sizes bear no such mark, and are few. */
static bool is_canonical(const netcentral_result *table, nci_role role) {
    bool ids = has_full(table, "node", NETCENTRAL_TYPE_NODE);
    if (table->rows == 0 || table->column_count > 2)
        return false;
    if (role == NCI_ROLE_NODES || role == NCI_ROLE_EXCLUSIONS || role == NCI_ROLE_RANKING)
        return ids && (table->column_count == 1 || has_full(table, "weight", NETCENTRAL_TYPE_REAL));
    if (role == NCI_ROLE_LABELS)
        return ids && has_full(table, "class", NETCENTRAL_TYPE_TEXT);
    return role == NCI_ROLE_DEGREES && has_full(table, "degree", NETCENTRAL_TYPE_REAL) &&
           nci_result_find(table->summary, "ranked");
}

/* The other options only say how to find names, or how a file is written. */
static bool reinterprets(const netcentral_options *options) {
    static const char *const keys[] = {"node_column",   "class_column", "missing_class",
                                       "degree_column", "count_column", "merge_lookalikes"};
    for (size_t i = 0; i < NCI_LENGTH(keys); i++)
        if (netcentral_options_get(options, keys[i]))
            return true;
    return false;
}

netcentral_status nci_table_interpret(netcentral_context *ctx, netcentral_graph *graph,
                                      const netcentral_result *table, nci_role role,
                                      const netcentral_options *options, netcentral_result **out) {
    NCI_CLEAR(out);
    NCI_REQUIRE(ctx, table && out && (graph || role != NCI_ROLE_LABELS));
    if (reinterprets(options) || !is_canonical(table, role))
        return read_as(ctx, role, (nci_table_input){.table = table, .graph = graph}, options, out);
    *out = netcentral_result_retain(table);
    return NETCENTRAL_OK;
}

netcentral_status nci_table_read(netcentral_context *ctx, netcentral_graph *graph, const char *path,
                                 nci_role role, const netcentral_options *options,
                                 netcentral_result **out) {
    return read_as(ctx, role, (nci_table_input){path, .graph = graph}, options, out);
}

netcentral_status netcentral_nodes_read(netcentral_context *ctx, netcentral_graph *graph,
                                        const char *path, const netcentral_options *options,
                                        netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, path && result);
    return read_as(ctx, NCI_ROLE_NODES, (nci_table_input){path, .graph = graph}, options, result);
}

netcentral_status netcentral_labels_read(netcentral_context *ctx, netcentral_graph *graph,
                                         const char *path, const netcentral_options *options,
                                         netcentral_result **labels) {
    NCI_CLEAR(labels);
    NCI_REQUIRE(ctx, graph && path && labels);
    return read_as(ctx, NCI_ROLE_LABELS, (nci_table_input){path, .graph = graph}, options, labels);
}

netcentral_status netcentral_degrees_read(netcentral_context *ctx, const char *path,
                                          const netcentral_options *options,
                                          netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, path && result);
    return read_as(ctx, NCI_ROLE_DEGREES, (nci_table_input){.path = path}, options, result);
}

static netcentral_status from_table(netcentral_context *ctx, nci_role role, nci_table_input input,
                                    const netcentral_options *options, netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, input.table && result && (input.graph || role != NCI_ROLE_LABELS));
    return read_as(ctx, role, input, options, result);
}

netcentral_status netcentral_nodes_from_table(netcentral_context *ctx, netcentral_graph *graph,
                                              const netcentral_result *table,
                                              const netcentral_options *options,
                                              netcentral_result **result) {
    return from_table(ctx, NCI_ROLE_NODES, (nci_table_input){.table = table, .graph = graph},
                      options, result);
}

netcentral_status netcentral_labels_from_table(netcentral_context *ctx, netcentral_graph *graph,
                                               const netcentral_result *table,
                                               const netcentral_options *options,
                                               netcentral_result **labels) {
    return from_table(ctx, NCI_ROLE_LABELS, (nci_table_input){.table = table, .graph = graph},
                      options, labels);
}

netcentral_status netcentral_degrees_from_table(netcentral_context *ctx,
                                                const netcentral_result *table,
                                                const netcentral_options *options,
                                                netcentral_result **result) {
    return from_table(ctx, NCI_ROLE_DEGREES, (nci_table_input){.table = table}, options, result);
}

netcentral_status netcentral_labels_read_sizes(netcentral_context *ctx, const char *path,
                                               netcentral_result **sizes) {
    NCI_CLEAR(sizes);
    NCI_REQUIRE(ctx, path && sizes);
    return read_as(ctx, NCI_ROLE_SIZES, (nci_table_input){.path = path}, NULL, sizes);
}
