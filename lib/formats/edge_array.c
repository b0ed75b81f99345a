#include "formats/edge_array.h"

#include "base/memory.h"
#include "base/number.h"
#include "formats/graph/fields.h"

#include <math.h>
#include <stdio.h>

typedef struct edge_array {
    nci_reading *reading;
    uint64_t *ids; /* as they are stored */
    uint64_t count, id_bound;
    bool sources_first; /* all sources come before the targets */
    double *weights, *classes;
    uint64_t node_count; /* that the file declares, or 0 */
    nci_claims claims;

    nci_stream *member;
    nci_npy array; /* of the member */
} edge_array;

#define REFUSE(ctx, stream, format, ...)                                                           \
    nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s: " format, nci_stream_name(stream), __VA_ARGS__)

static bool name_has(const nci_stream *stream, const char *word) {
    for (nci_span name = nci_stream_file_name(stream); name.length > 0;
         name = nci_span_after(name, 1))
        if (nci_span_starts(name, word))
            return true;
    return false;
}

static bool is_called_edges(const nci_stream *stream) {
    return (name_has(stream, "edges") || name_has(stream, "edge_index") ||
            name_has(stream, "edgelist") || name_has(stream, "edge_list")) &&
           !name_has(stream, "adj") && !name_has(stream, "matrix");
}

netcentral_status nci_edge_array_detect(netcentral_context *ctx, const nci_reading *reading,
                                        const nci_npy *array, bool *found) {
    const nci_stream *stream = reading->stream;
    uint64_t rows = array->shape[0], columns = array->shape[1];
    bool named = is_called_edges(stream), sided = reading->config->bipartite == 1;
    bool pairs = (rows == 2 || columns == 2) && strchr("iuf", array->kind);
    bool triples =
        (rows == 3) != (columns == 3) && NCI_MIN(rows, columns) == 3 && strchr("iuf", array->kind);
    *found = pairs && (named || (array->kind != 'f' && rows != columns && !sided));
    if (triples && named && !sided)
        return REFUSE(ctx, stream, "%s",
                      "a list of edges has 2 rows or 2 columns, not 3; save an .npz of \"edges\" "
                      "and \"weights\", or set `bipartite` if this is a matrix");
    if ((pairs || triples) && !(named && *found))
        nci_notice(ctx, "%s: the %" PRIu64 " x %" PRIu64 " array is taken as %s",
                   nci_stream_name(stream), rows, columns,
                   *found  ? "a list of edges; if it is a matrix, set `bipartite`"
                   : pairs ? "a matrix; if it lists edges, call it edges.npy or edge_index.npy"
                           : "a matrix, not as a list of edges with weights");
    return NETCENTRAL_OK;
}

static bool is_whole(double value) {
    return fabs(value) < 0x1p53 && value == floor(value);
}

/* numpy.loadtxt makes floats of integers. */
static netcentral_status read_float_ids(netcentral_context *ctx, nci_stream *stream,
                                        const nci_npy *array, uint64_t *ids) {
    for (uint64_t i = 0; i < array->count; i++) {
        double value = 0;
        NCI_TRY(nci_npy_read_reals(ctx, stream, array, &value, 1));
        if (value < 0 || !is_whole(value))
            return REFUSE(ctx, stream, "item %" PRIu64 " is %g, which is no node", i, value);
        ids[i] = (uint64_t)value;
    }
    return NETCENTRAL_OK;
}

static netcentral_status read_ids(netcentral_context *ctx, edge_array *list, nci_stream *stream,
                                  const nci_npy *array) {
    if (array->rank != 2 || (array->shape[0] != 2 && array->shape[1] != 2))
        return REFUSE(ctx, stream, "%s", "a list of edges must have 2 rows or 2 columns");
    bool square = array->shape[0] == array->shape[1];
    bool in_columns = square ? name_has(stream, "edge_index") : array->shape[0] == 2;
    if (square)
        nci_notice(ctx, "%s: each %s of the 2 x 2 array is taken as an edge",
                   nci_stream_name(stream), in_columns ? "column" : "row");
    list->sources_first = in_columns != array->fortran_order;
    list->count = array->count / 2;
    list->ids = NCI_NEW_RAW(ctx, uint64_t, array->count);
    if (!list->ids)
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(array->kind == 'f' ? read_float_ids(ctx, stream, array, list->ids)
                               : nci_npy_read_indices(ctx, stream, array, list->ids, array->count));
    for (uint64_t i = 0; i < array->count; i++)
        list->id_bound = NCI_MAX(list->id_bound, list->ids[i] + (list->ids[i] < UINT64_MAX));
    return nci_stream_drain(ctx, stream);
}

static netcentral_status add_nodes(netcentral_context *ctx, edge_array *list) {
    NCI_TRY(nci_reading_expect(ctx, list->reading, list->node_count, list->count));
    NCI_TRY(nci_add_numbered_nodes(ctx, list->reading, 0, 0, list->node_count));
    for (uint32_t node = 0; list->classes && node < list->node_count; node++) {
        char text[NCI_NUMBER_SIZE];
        if (list->classes[node] >= 0) /* -1 and NaN mark a node without one */
            NCI_TRY(nci_builder_attribute(ctx, &list->reading->builder, 0, node, "class", text,
                                          nci_format_integer((uint64_t)list->classes[node], text)));
    }
    return NETCENTRAL_OK;
}

static netcentral_status add_edges(netcentral_context *ctx, edge_array *list) {
    nci_reading *reading = list->reading;
    NCI_TRY(nci_require_weights(ctx, reading, list->weights));
    NCI_TRY(nci_reading_declare(ctx, reading, list->claims));
    NCI_TRY(add_nodes(ctx, list));
    uint64_t balance = 0;
    for (uint64_t i = 0; i < list->count; i++) {
        uint32_t ends[2] = {0};
        if (i % (1 << 20) == 0)
            NCI_TRY(netcentral_context_poll(ctx, "numbering nodes", i, list->count));
        for (int end = 0; end < 2; end++) {
            uint64_t id = list->ids[list->sources_first ? end * list->count + i : 2 * i + end];
            NCI_TRY(nci_builder_numbered_node(ctx, &reading->builder, end, id, &ends[end]));
        }
        balance += nci_edge_balance(ends[0], ends[1], 1);
        NCI_TRY(
            nci_reading_edge(ctx, reading, ends[0], ends[1], list->weights ? list->weights[i] : 1));
    }
    /* PyTorch Geometric lists an undirected edge both ways, and others once. */
    if (balance != 0 && reading->config->directed == NCI_AUTO && !reading->builder.bipartite)
        nci_notice(ctx, "%s: the edges are taken as undirected; if they are arcs, set `directed`",
                   nci_stream_name(reading->stream));
    return NETCENTRAL_OK;
}

static void free_list(edge_array *list) {
    nci_stream_free(list->member);
    nci_free(list->ids);
    nci_free(list->weights);
    nci_free(list->classes);
}

static netcentral_status read_lone_array(netcentral_context *ctx, edge_array *list,
                                         const nci_npy *array) {
    nci_stream *stream = list->reading->stream;
    NCI_TRY(read_ids(ctx, list, stream, array));
    if (list->id_bound <= 2 && list->count > 2 && !is_called_edges(stream))
        return REFUSE(ctx, stream, "%s",
                      "an array of only 0 and 1 is hardly a list of edges; if it is a matrix, set "
                      "`bipartite`");
    return add_edges(ctx, list);
}

netcentral_status nci_edge_array_read(netcentral_context *ctx, nci_reading *reading,
                                      const nci_npy *array) {
    edge_array list = {.reading = reading};
    netcentral_status status = read_lone_array(ctx, &list, array);
    free_list(&list);
    return status;
}

/* Opens the first of the arrays ("y|labels") that is there. If none is, list->member is NULL. */
static netcentral_status open_array(netcentral_context *ctx, edge_array *list, const char *names) {
    nci_stream *archive = list->reading->stream;
    char name[256];
    nci_stream_free(list->member);
    list->member = NULL;
    for (size_t length; *names; names += length + (names[length] == '|')) {
        length = strcspn(names, "|");
        snprintf(name, sizeof name, "%.*s.npy", (int)length, names);
        if (!nci_zip_has(archive, name))
            continue;
        NCI_TRY(nci_zip_open_member(ctx, archive, name, &list->member));
        return nci_npy_read_header(ctx, list->member, &list->array);
    }
    return NETCENTRAL_OK;
}

static bool is_vector(const nci_npy *array) {
    return strchr("biuf", array->kind) && (array->rank == 0 || array->shape[0] == array->count);
}

static netcentral_status read_vector(netcentral_context *ctx, edge_array *list, double **values) {
    *values = NCI_NEW_RAW(ctx, double, list->array.count);
    if (!*values)
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(nci_npy_read_reals(ctx, list->member, &list->array, *values, list->array.count));
    return nci_stream_drain(ctx, list->member);
}

static netcentral_status read_weights(netcentral_context *ctx, edge_array *list) {
    const nci_open_config *config = list->reading->config;
    if (config->weighted == 0)
        return NETCENTRAL_OK;
    NCI_TRY(open_array(
        ctx, list, config->weight ? config->weight : "edge_weight|edge_weights|weights|weight"));
    list->claims.weighted = list->member;
    if (config->weight && !list->member)
        return REFUSE(ctx, list->reading->stream, "there is no array \"%s\", which `weight` names",
                      config->weight);
    if (!list->member)
        NCI_TRY(open_array(ctx, list, "edge_attr"));
    bool fits = list->member && is_vector(&list->array) && list->array.count == list->count;
    if (list->claims.weighted && !fits)
        return REFUSE(ctx, list->member,
                      "this is not one number for each of the %" PRIu64 " edges; to read the graph "
                      "without weights, turn `weighted` off",
                      list->count);
    if (fits && !list->claims.weighted)
        list->claims.values = "the array \"edge_attr\"";
    return fits ? read_vector(ctx, list, &list->weights) : NETCENTRAL_OK;
}

static netcentral_status read_node_count(netcentral_context *ctx, edge_array *list) {
    NCI_TRY(open_array(ctx, list, "num_nodes"));
    if (!list->member || list->array.count != 1)
        return NETCENTRAL_OK;
    NCI_TRY(nci_npy_read_indices(ctx, list->member, &list->array, &list->node_count, 1));
    if (list->node_count < list->id_bound)
        return REFUSE(ctx, list->member,
                      "there are %" PRIu64 " nodes from 0, but an edge names the node %" PRIu64,
                      list->node_count, list->id_bound - 1);
    return nci_stream_drain(ctx, list->member);
}

/* Item i is the class of node i, so the array also says how many nodes there are. */
static netcentral_status read_classes(netcentral_context *ctx, edge_array *list) {
    NCI_TRY(open_array(ctx, list, "node_labels|labels|y"));
    if (!list->member)
        return NETCENTRAL_OK;
    uint64_t count = list->array.count;
    bool of_nodes = is_vector(&list->array) &&
                    (list->node_count ? count == list->node_count : count >= list->id_bound);
    bool whole = of_nodes;
    if (of_nodes)
        NCI_TRY(read_vector(ctx, list, &list->classes));
    for (uint64_t i = 0; whole && i < count; i++)
        whole = isnan(list->classes[i]) || is_whole(list->classes[i]);
    if (of_nodes && !list->node_count && count == list->count && count > list->id_bound &&
        !name_has(list->member, "node_labels")) {
        nci_notice(ctx,
                   "%s is ignored, as it may be about the edges; if it is about the nodes, call it "
                   "node_labels",
                   nci_stream_name(list->member));
        of_nodes = whole = false;
    } else if (!whole) {
        nci_notice(ctx, "%s is not one integer for each node from 0, so it gives no classes",
                   nci_stream_name(list->member));
    }
    if (of_nodes)
        list->node_count = count;
    if (!whole) {
        nci_free(list->classes);
        list->classes = NULL;
    }
    return NETCENTRAL_OK;
}

static netcentral_status read_arrays(netcentral_context *ctx, edge_array *list) {
    const nci_stream *archive = list->reading->stream;
    if (nci_zip_has(archive, "edges.npy") && nci_zip_has(archive, "edge_index.npy"))
        return REFUSE(ctx, archive, "%s",
                      "both edges.npy and edge_index.npy are in it; name one with `member`");
    NCI_TRY(open_array(ctx, list, "edges|edge_index"));
    NCI_TRY(read_ids(ctx, list, list->member, &list->array));
    NCI_TRY(read_weights(ctx, list));
    if (list->reading->config->bipartite != 1) { /* neither says of which side it is */
        NCI_TRY(read_node_count(ctx, list));
        NCI_TRY(read_classes(ctx, list));
    }
    return add_edges(ctx, list);
}

netcentral_status nci_edge_array_read_npz(netcentral_context *ctx, nci_reading *reading) {
    edge_array list = {.reading = reading};
    netcentral_status status = read_arrays(ctx, &list);
    free_list(&list);
    return status;
}
