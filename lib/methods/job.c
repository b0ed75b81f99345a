#include "methods/job.h"

#include "base/memory.h"
#include "table/features.h"
#include "table/join.h"

#include <netcentral/graph.h>

#include <assert.h>
#include <string.h>

const netcentral_input *nci_request_value(const nci_request *request, const char *input,
                                          size_t index) {
    for (const netcentral_input *value = request->inputs; value && value->name; value++)
        if (strcmp(value->name, input) == 0 && index-- == 0)
            return value;
    return NULL;
}

netcentral_status nci_request_texts(netcentral_context *ctx, const nci_request *request,
                                    const char *input, const char ***texts) {
    size_t count = 0;
    while (nci_request_value(request, input, count))
        count++;
    if (!(*texts = NCI_NEW(ctx, const char *, count + 1)))
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        (*texts)[i] = nci_request_value(request, input, i)->text;
    return NETCENTRAL_OK;
}

netcentral_status nci_request_filter(netcentral_context *ctx, nci_request *request, const char *set,
                                     netcentral_filter **filter) {
    static const uint64_t empty_set[1] = {0};
    const netcentral_result *among, *excluded;
    const char **where;
    *filter = NULL;
    NCI_TRY(nci_request_read(ctx, request, set, &among));
    NCI_TRY(nci_request_read(ctx, request, "exclude", &excluded));
    if (!among && !excluded && !nci_request_has(request, "where"))
        return NETCENTRAL_OK;
    NCI_TRY(nci_request_texts(ctx, request, "where", &where));
    size_t count = netcentral_result_rows(among);
    netcentral_status status = netcentral_filter_new(
        ctx, request->graph,
        among && !count ? empty_set : netcentral_result_integers(among, "node"), count,
        netcentral_result_integers(excluded, "node"), netcentral_result_rows(excluded), where,
        filter);
    nci_free((const void *)where);
    return status;
}

netcentral_options *nci_request_options(const nci_request *request, const nci_option *table) {
    size_t i = 0;
    while (i + 1 < NCI_MOST_OPTION_TABLES && request->tables[i] != table)
        i++;
    assert(request->tables[i] == table);
    return request->options[i];
}

const char *nci_request_option(const nci_request *request, const char *key) {
    const char *value = NULL;
    for (size_t i = 0; i < NCI_MOST_OPTION_TABLES && !value; i++)
        value = netcentral_options_get(request->options[i], key);
    return value;
}

/* Nodes may also come as names. */
static inline bool is_field(const nci_field *field, const char *name, int32_t type) {
    size_t length = strcspn(field->name, "*");
    return strncmp(field->name, name, length) == 0 && (field->name[length] || !name[length]) &&
           (type == field->type ||
            (type == NETCENTRAL_TYPE_TEXT && field->type == NETCENTRAL_TYPE_NODE));
}

static inline bool is_described(const netcentral_result *table, const nci_field *fields) {
    const char *name;
    for (size_t i = 0; (name = netcentral_result_column(table, i)); i++) {
        const nci_field *field = fields;
        while (field && field->name && !is_field(field, name, netcentral_result_type(table, name)))
            field++;
        if (!field || !field->name)
            return false;
    }
    return true;
}

netcentral_status nci_request_emit(void *request, netcentral_result *rows) {
    const nci_request *to = request;
    assert(is_described(rows, to->job->columns));
    assert(is_described(netcentral_result_summary(rows), to->job->scalars));
    if (to->features && to->features->added_nodes > 0 && !rows->graph)
        rows->graph = netcentral_graph_retain(to->graph);
    return to->receive(to->user, NULL, rows);
}

static netcentral_status emit_unless_failed(nci_request *request, netcentral_result *rows,
                                            netcentral_status status) {
    if (rows && status == NETCENTRAL_OK)
        return nci_request_emit(request, rows);
    netcentral_result_free(rows);
    return status;
}

/* The added scalars travel in a last part without rows, so that no row is copied. */
netcentral_status nci_request_emit_with(netcentral_context *ctx, nci_request *request,
                                        netcentral_result *rows, const netcentral_result *more) {
    netcentral_result *last = NULL;
    netcentral_status status = more ? nci_result_join_scalars(ctx, rows, more, &last) : 0;
    return emit_unless_failed(request, last, emit_unless_failed(request, rows, status));
}

netcentral_status nci_request_emit_graph(netcentral_context *ctx, nci_request *request,
                                         netcentral_graph *graph, netcentral_result *report) {
    netcentral_status status = request->write(ctx, request, "out", graph, NULL);
    netcentral_graph_free(graph);
    return emit_unless_failed(request, report, status);
}

/* A damaged name must come to light before rank 0 writes the first row. */
static netcentral_status check_names(netcentral_context *ctx, netcentral_graph *graph,
                                     const netcentral_result *own) {
    const uint64_t *nodes = netcentral_result_integers(own, "node");
    for (size_t i = 0; i < netcentral_result_rows(own); i++) {
        const char *text;
        NCI_TRY(netcentral_graph_node_name(ctx, graph, nodes[i], &text));
        NCI_TRY(netcentral_graph_attribute(ctx, graph, nodes[i], "label", &text));
    }
    return NETCENTRAL_OK;
}

static netcentral_status collect(netcentral_context *ctx, nci_request *request,
                                 const netcentral_result *own, const char *falling,
                                 const netcentral_result *more, netcentral_result **last) {
    NCI_TRY(check_names(ctx, request->graph, own));
    if (more)
        NCI_TRY(nci_result_join_scalars(ctx, own, more, last));
    return netcentral_cluster_collect(ctx, request->cluster, own, falling, nci_request_emit,
                                      request);
}

netcentral_status nci_request_collect(netcentral_context *ctx, nci_request *request,
                                      netcentral_result *own, const char *falling,
                                      const netcentral_result *more) {
    netcentral_result *last = NULL;
    netcentral_status status = collect(ctx, request, own, falling, more, &last);
    netcentral_result_free(own);
    return emit_unless_failed(request, last, status);
}
