#include "methods/betweenness/component.h"

#include "base/memory.h"
#include "base/parallel.h"

netcentral_status nci_hold_undirected(netcentral_context *ctx, netcentral_graph *graph,
                                      nci_rows *rows) {
    NCI_TRY(nci_rows_open(ctx, graph, NCI_VIEW_UNDIRECTED, rows));
    if (nci_graph_is(graph, NETCENTRAL_DIRECTED))
        nci_notice(ctx, "the graph is directed; it is made symmetric, as if it were undirected");
    return nci_rows_hold(ctx, rows);
}

/* Opposite arcs add up when they become one edge, which could hide a negative weight. */
static netcentral_status check_arcs(netcentral_context *ctx, netcentral_graph *graph) {
    if (!nci_graph_is(graph, NETCENTRAL_DIRECTED) || !nci_graph_is(graph, NETCENTRAL_WEIGHTED))
        return NETCENTRAL_OK;
    nci_rows out;
    netcentral_status status = nci_rows_open(ctx, graph, NCI_VIEW_OUT, &out);
    if (status == NETCENTRAL_OK)
        status = nci_rows_check_weights(ctx, &out);
    nci_rows_close(&out);
    return status;
}

static netcentral_status group_nodes(netcentral_context *ctx, const nci_system *system,
                                     nci_partition *partition) {
    uint32_t n = system->node_count, count = system->component_count;
    uint32_t *starts = partition->starts = NCI_NEW(ctx, uint32_t, (uint64_t)count + 1);
    uint32_t *positions = partition->positions = NCI_NEW_RAW(ctx, uint32_t, n);
    partition->members = NCI_NEW_RAW(ctx, uint32_t, n);
    if (!starts || !positions || !partition->members)
        return NETCENTRAL_ERROR_MEMORY;
    const uint32_t *of = system->components;
    for (uint32_t v = 0; v < n; v++)
        positions[v] = of[v] == NCI_NONE ? NCI_NONE : starts[of[v] + 1]++;
    for (uint32_t c = 0; c < count; c++) {
        starts[c + 1] += starts[c];
        if (nci_partition_size(partition, c) > nci_partition_size(partition, partition->largest))
            partition->largest = c;
    }
    for (uint32_t v = 0; v < n; v++)
        if (of[v] != NCI_NONE)
            partition->members[starts[of[v]] + positions[v]] = v;
    partition->count = count;
    return NETCENTRAL_OK;
}

netcentral_status nci_partition_open(netcentral_context *ctx, netcentral_graph *graph,
                                     nci_partition *partition) {
    *partition = (nci_partition){0};
    NCI_TRY(check_arcs(ctx, graph));
    NCI_TRY(nci_hold_undirected(ctx, graph, &partition->rows));
    nci_system system;
    netcentral_status status = nci_system_init(ctx, &system, &partition->rows, true);
    if (status == NETCENTRAL_OK)
        status = group_nodes(ctx, &system, partition);
    nci_system_free(&system);
    return status;
}

void nci_partition_close(nci_partition *partition) {
    nci_rows_close(&partition->rows);
    nci_free(partition->starts);
    nci_free(partition->members);
    nci_free(partition->positions);
}

static netcentral_status list_edges(netcentral_context *ctx, const nci_partition *partition,
                                    const nci_component *component, nci_edges *edges) {
    const nci_csr *csr = &partition->rows.csr;
    double heaviest = 0;
    edges->weighted = csr->weights != NULL;
    for (uint32_t i = 0; i < component->node_count; i++) {
        uint32_t v = component->ids[i];
        for (uint64_t arc = csr->offsets[v]; arc < csr->offsets[v + 1]; arc++) {
            double weight = csr->weights ? csr->weights[arc] : 1;
            uint32_t w = csr->targets[arc], j = partition->positions[w];
            if (w <= v || weight == 0)
                continue;
            if (j >= component->node_count || component->ids[j] != w)
                return nci_fail(
                    ctx, NETCENTRAL_ERROR_BACKEND,
                    "the edge of ids %" PRIu32 " and %" PRIu32 " is listed at one end only", v, w);
            NCI_TRY(nci_edges_add(ctx, edges, i, j, weight));
            heaviest = NCI_MAX(heaviest, weight);
        }
    }
    for (size_t e = 0; edges->weighted && e < edges->count; e++)
        edges->weights[e] /= heaviest;
    return NETCENTRAL_OK;
}

netcentral_status nci_component_open(netcentral_context *ctx, const nci_partition *partition,
                                     uint32_t index, nci_component *component) {
    uint32_t n = nci_partition_size(partition, index);
    *component = (nci_component){
        .node_count = n,
        .ids = partition->members + partition->starts[index],
        .rows = {.graph = partition->rows.graph,
                 .node_count = n,
                 .block_count = nci_divide_up(n, NCI_BLOCK_ROWS)},
    };
    /* Making the rows uses the list up, so it is made twice. */
    NCI_TRY(list_edges(ctx, partition, component, &component->edges));
    NCI_TRY(nci_csr_from_edges(ctx, &component->edges, n, true, &component->rows.csr));
    component->edges = (nci_edges){0};
    NCI_TRY(list_edges(ctx, partition, component, &component->edges));
    return nci_system_init(ctx, &component->system, &component->rows, true);
}

void nci_component_close(nci_component *component) {
    nci_system_free(&component->system);
    nci_csr_free(&component->rows.csr);
    nci_edges_free(&component->edges);
}
