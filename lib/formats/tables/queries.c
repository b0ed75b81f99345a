/* Queries: a list of nodes whose rows each belong to a named set of seeds. */
#include "formats/tables/node_list.h"

#include "base/memory.h"

typedef struct query {
    size_t count, next; /* its rows that have a node, and where the next goes in the table */
    uint64_t line;      /* of its first row */
    bool has_weight, has_lost;
} query;

netcentral_status nci_locate_query(netcentral_context *ctx, netcentral_status status,
                                   const nci_node_list *list, nci_listed_node row) {
    if (status != NETCENTRAL_OK && list->of_queries)
        nci_set_message(ctx, "query \"%.*s\": %s", NCI_SHOW(nci_text_at(&list->queries, row.query)),
                        ctx->message);
    return nci_locate(ctx, status, list->input->origin, row.line);
}

static netcentral_status count_rows(netcentral_context *ctx, const nci_node_list *list,
                                    query *queries) {
    for (const nci_listed_node *row = list->rows; row < list->rows + list->count; row++) {
        query *q = &queries[row->query];
        if (row->weight < 0 || isinf(row->weight))
            return nci_locate_query(ctx,
                                    nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                                             "a weight must be finite and not negative, not %g",
                                             row->weight),
                                    list, *row);
        q->line = q->line ? q->line : row->line;
        q->count += !row->unknown;
        q->has_lost |= row->unknown;
        q->has_weight |= !row->unknown && row->weight > 0;
    }
    return NETCENTRAL_OK;
}

/* Gives each query that has a weight its place. One without rows was a header. */
static netcentral_status place(netcentral_context *ctx, const nci_node_list *list, query *queries,
                               size_t *rows, nci_skipped *lost) {
    for (uint32_t i = 0; i < list->queries.count; i++) {
        query *q = &queries[i];
        q->next = *rows;
        if (q->has_weight)
            *rows += q->count;
        else if (q->has_lost || (q->count > 0 && list->config.skip_unknown))
            nci_skipped_add(lost, nci_text_at(&list->queries, i));
        else if (q->count > 0)
            return nci_locate_query(ctx,
                                    nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                                             "all its weights are 0; `skip_unknown` leaves it out"),
                                    list, (nci_listed_node){.line = q->line, .query = i});
    }
    const char *name = list->input->origin.name;
    if (*rows == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "%s: no query has a known seed with a weight",
                        name);
    if (lost->count > 0)
        nci_notice(ctx, "%s: no list for %" PRIu64 " quer%s without a known seed of any weight: %s",
                   name, lost->count, lost->count > 1 ? "ies" : "y", lost->names);
    return NETCENTRAL_OK;
}

static netcentral_status tabulate(netcentral_context *ctx, const nci_node_list *list,
                                  query *queries, netcentral_result **output) {
    size_t rows = 0;
    nci_skipped lost = {0};
    NCI_TRY(count_rows(ctx, list, queries));
    NCI_TRY(place(ctx, list, queries, &rows, &lost));
    netcentral_result *result = nci_result_new(ctx, rows);
    const char **names = nci_result_add_texts(ctx, result, "query");
    uint64_t *nodes = nci_result_add_nodes(ctx, result, "node");
    double *weights = list->weighted ? nci_result_add_reals(ctx, result, "weight") : NULL;
    for (size_t i = 0; names && nodes && i < list->count; i++) {
        nci_listed_node row = list->rows[i];
        query *q = &queries[row.query];
        if (row.unknown || !q->has_weight)
            continue;
        size_t at = q->next++;
        names[at] = q->count ? nci_keep_span(ctx, result, nci_text_at(&list->queries, row.query))
                             : names[at - 1];
        q->count = 0; /* its further rows share the name */
        nodes[at] = row.id;
        if (weights)
            weights[at] = row.weight;
    }
    if (list->config.skip_unknown) {
        nci_result_set_integer(ctx, result, "skipped", list->skipped.count);
        nci_result_set_integer(ctx, result, "skipped_queries", lost.count);
    }
    return nci_result_finish(result, output);
}

netcentral_status nci_tabulate_queries(netcentral_context *ctx, const nci_node_list *list,
                                       netcentral_result **result) {
    if (!list->count)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "%s lists no query", list->input->origin.name);
    query *queries = NCI_NEW(ctx, query, list->queries.count);
    if (!queries)
        return NETCENTRAL_ERROR_MEMORY;
    netcentral_status status = tabulate(ctx, list, queries, result);
    nci_free(queries);
    return status;
}
