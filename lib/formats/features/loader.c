#include "formats/features/loader.h"

#include "base/memory.h"
#include "formats/tables/headings.h"
#include "formats/tables/lookup.h"
#include "graph/more_nodes.h"

static uint64_t old_count(const nci_feature_loader *loader) {
    return netcentral_graph_node_count(loader->graph);
}

static netcentral_status grow(netcentral_context *ctx, nci_feature_loader *loader, uint64_t rows) {
    if (rows > NCI_MAX_NODES)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "features can have at most %" PRIu32 " rows", NCI_MAX_NODES);
    loader->draft.rows = (size_t)rows;
    return NCI_RESERVE_ZERO(ctx, loader->given, loader->given_capacity, rows);
}

netcentral_status nci_feature_loader_begin(netcentral_context *ctx, nci_feature_loader *loader) {
    if (loader->graph && !nci_graph_is_numbered(loader->graph))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "features need a graph with the ids 0 to n-1; netcentral_graph_load makes "
                        "one");
    return grow(ctx, loader, old_count(loader));
}

static netcentral_status add_row(netcentral_context *ctx, nci_feature_loader *loader,
                                 uint32_t *node) {
    *node = (uint32_t)loader->draft.rows;
    NCI_TRY(grow(ctx, loader, (uint64_t)*node + 1));
    loader->given[*node] = true;
    return NETCENTRAL_OK;
}

netcentral_status nci_feature_row_by_id(netcentral_context *ctx, nci_feature_loader *loader,
                                        uint64_t id, uint32_t *node) {
    char name[NCI_SHORT_NAME_SIZE];
    if (!loader->graph)
        return add_row(ctx, loader, node);
    NCI_TRY(nci_graph_check_node(ctx, loader->graph, id));
    if (loader->given[id])
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "node %s has a second row of features",
                        nci_graph_short_name(ctx, loader->graph, id, name));
    loader->given[id] = true;
    loader->matched++;
    *node = (uint32_t)id;
    return NETCENTRAL_OK;
}

static netcentral_status add_node(netcentral_context *ctx, nci_feature_loader *loader,
                                  const char *name, uint32_t *node) {
    size_t had = loader->added.count;
    uint32_t place;
    NCI_TRY(
        nci_texts_intern(ctx, &loader->added, &loader->added_index, name, strlen(name), &place));
    if (place < had)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "node %.*s has a second row of features",
                        NCI_SHOW(nci_span_of(name)));
    if (nci_span_is(nci_span_of(name), NCI_SUMMARY_NAMES))
        nci_notice(ctx, "%s: \"%s\" counts as a node; if it is a summary of the others, delete it",
                   loader->name, name);
    return add_row(ctx, loader, node);
}

netcentral_status nci_feature_row_by_name(netcentral_context *ctx, nci_feature_loader *loader,
                                          const char *name, uint32_t *node) {
    if (!loader->graph)
        return add_row(ctx, loader, node);
    uint64_t id;
    netcentral_status status = nci_find_listed_node(ctx, loader->graph, name, loader->merges, &id);
    if (status != NETCENTRAL_ERROR_NOT_FOUND)
        return status ? status : nci_feature_row_by_id(ctx, loader, id, node);

    /* A look-alike of a node's name must not become a second node. */
    char digits[NCI_NUMBER_SIZE];
    status = nci_find_listed_node(ctx, loader->graph, name, true, &id);
    if (status == NETCENTRAL_ERROR_NOT_FOUND)
        return add_node(ctx, loader, nci_is_whole_real(name, digits) ? digits : name, node);
    return status ? status
                  : nci_fail(ctx, NETCENTRAL_ERROR_DATA, "\"%.*s\" " NCI_LOOKS_LIKE_NODE,
                             NCI_SHOW(nci_span_of(name)));
}

netcentral_status nci_feature_row_by_number(netcentral_context *ctx, nci_feature_loader *loader,
                                            uint64_t number, uint32_t *node) {
    char digits[NCI_NUMBER_SIZE];
    nci_format_integer(number, digits);
    if (number % 4096 == 0)
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
    netcentral_status status = nci_feature_row_by_name(ctx, loader, digits, node);
    if (status == NETCENTRAL_ERROR_DATA && nci_graph_is(loader->graph, NETCENTRAL_BIPARTITE))
        return nci_fail(ctx, status,
                        "%s: both sides have a node named %s, so a row's number does not tell "
                        "whose it is; name each row's node, as left:%s or right:%s",
                        loader->name, digits, digits, digits);
    return status;
}

static netcentral_status has_number(netcentral_context *ctx, netcentral_graph *graph,
                                    uint64_t number, bool *found) {
    char digits[NCI_NUMBER_SIZE];
    nci_format_integer(number, digits);
    netcentral_status status = netcentral_graph_find_node(ctx, graph, digits, &number);
    *found = status == NETCENTRAL_OK;
    return status == NETCENTRAL_ERROR_NOT_FOUND ? NETCENTRAL_OK : status;
}

static const char *first_without(netcentral_context *ctx, netcentral_graph *graph,
                                 const uint8_t *given, char name[NCI_SHORT_NAME_SIZE]) {
    uint64_t node = 0;
    while (given[node])
        node++;
    return nci_graph_short_name(ctx, graph, node, name);
}

netcentral_status nci_feature_check_numbering(netcentral_context *ctx, nci_feature_loader *loader,
                                              uint64_t rows, const char *advice) {
    uint64_t nodes = old_count(loader);
    if (loader->added.count == 0 || loader->matched == nodes)
        return NETCENTRAL_OK;
    bool has_first, has_last;
    NCI_TRY(has_number(ctx, loader->graph, 0, &has_first));
    NCI_TRY(has_number(ctx, loader->graph, rows, &has_last));
    if (!has_first && has_last)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "%s: row i is for the node named i, from 0 to %" PRIu64
                        ", but the graph has a node %" PRIu64 " and no node 0; %s",
                        loader->name, rows - 1, rows, advice);
    if (rows != nodes && 2 * loader->matched >= NCI_MIN(rows, nodes))
        return NETCENTRAL_OK;
    char name[NCI_SHORT_NAME_SIZE];
    return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                    "%s: %s a node: row i is for the node named i, from 0 to %" PRIu64
                    ", and the graph has names such as \"%s\"; %s",
                    loader->name, loader->matched ? "not every row matches" : "no row matches",
                    rows - 1, first_without(ctx, loader->graph, loader->given, name), advice);
}

netcentral_status nci_feature_begin_matrix(netcentral_context *ctx, nci_feature_loader *loader,
                                           uint64_t rows, uint64_t columns) {
    if (rows == 0 || columns == 0 || rows > NCI_MAX_NODES || columns >= NCI_NONE)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "%s has %" PRIu64 " rows and %" PRIu64
                        " columns; features need from 1 to %" PRIu32 " of each",
                        loader->name, rows, columns, NCI_MAX_NODES);
    loader->draft.schema.numbers = (uint32_t)columns;
    loader->draft.fills_rows = 2 * rows > old_count(loader);
    loader->nodes = NCI_NEW(ctx, uint32_t, rows);
    return loader->nodes ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

netcentral_status nci_feature_refuse_cell(netcentral_context *ctx, nci_feature_loader *loader,
                                          netcentral_status status, uint64_t row, uint64_t column) {
    return nci_fail(ctx, status, "%s, row %" PRIu64 ", column %" PRIu64 " (from 0): %s",
                    loader->name, row, column, ctx->message);
}

static nci_span first_added(const nci_feature_loader *loader) {
    nci_span name;
    name.text = nci_texts_get(&loader->added, 0, &name.length);
    return name;
}

static netcentral_status check_rows(netcentral_context *ctx, const nci_feature_loader *loader) {
    char name[NCI_SHORT_NAME_SIZE];
    if (loader->matched == 0 && loader->draft.rows == old_count(loader))
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "%s has no rows", loader->name);
    if (loader->matched == 0 && old_count(loader) > 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "%s: no row matches a node: the first row is for \"%.*s\", and the graph "
                        "has names such as \"%s\"",
                        loader->name, NCI_SHOW(first_added(loader)),
                        nci_graph_short_name(ctx, loader->graph, 0, name));
    return NETCENTRAL_OK;
}

static netcentral_status attach_graph(netcentral_context *ctx, nci_feature_loader *loader,
                                      netcentral_features *features) {
    char name[NCI_SHORT_NAME_SIZE];
    uint64_t added = features->added_nodes = loader->added.count, without = features->rows_without;
    if (without == features->matrix.rows)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "%s: every value is missing", loader->name);
    if (added == 0) {
        features->graph = netcentral_graph_retain(loader->graph);
    } else {
        nci_notice(ctx, "%s: added %" PRIu64 " node%s that no edge names, such as \"%.*s\"",
                   loader->name, added, added > 1 ? "s" : "", NCI_SHOW(first_added(loader)));
        NCI_TRY(nci_graph_with_more_nodes(ctx, loader->graph, &loader->added, &loader->added_index,
                                          &features->graph));
    }
    if (without > 0)
        nci_notice(ctx, "%s: %" PRIu64 " of %zu nodes %s no features, such as \"%s\"", loader->name,
                   without, features->matrix.rows, without > 1 ? "have" : "has",
                   first_without(ctx, features->graph, loader->given, name));
    return NETCENTRAL_OK;
}

static netcentral_status make(netcentral_context *ctx, nci_feature_loader *loader,
                              netcentral_features **features) {
    NCI_TRY(check_rows(ctx, loader));
    if (!(*features = NCI_NEW(ctx, netcentral_features, 1)))
        return NETCENTRAL_ERROR_MEMORY;
    atomic_store(&(*features)->references, 1);
    netcentral_status status =
        nci_feature_draft_finish(ctx, &loader->draft, loader->given, *features);
    if (status == NETCENTRAL_ERROR_DATA)
        return nci_fail(ctx, status, "%s: %s", loader->name, ctx->message);
    return status || !loader->graph ? status : attach_graph(ctx, loader, *features);
}

netcentral_status nci_feature_loader_end(netcentral_context *ctx, nci_feature_loader *loader,
                                         netcentral_status status, netcentral_features **features) {
    netcentral_features *made = NULL;
    nci_free(loader->nodes);
    status = status ? status : make(ctx, loader, &made);
    nci_feature_draft_free(&loader->draft);
    nci_free(loader->given);
    nci_texts_free(&loader->added);
    nci_text_index_free(&loader->added_index);
    if (status == NETCENTRAL_OK)
        *features = made;
    else
        netcentral_features_free(made);
    return status;
}
