/* The projection of a bipartite graph onto one side (Sokol, "Graph-based semi-supervised
 * learning methods and quick detection of central nodes", 2014, chapter 4). With B the incidence
 * matrix after the degree filters, the weights are
 *
 *     W = B B^T,
 *
 * less the diagonal and the entries below the least weight: w_uv counts the neighbours that u
 * and v share.
 *
 * Every row is worked out twice, for its length and then for its arcs. So memory is allocated
 * once and exactly, edges below the least weight never take any, and threads share nothing. */
#include "base/memory.h"
#include "base/number.h"
#include "base/options.h"
#include "base/parallel.h"
#include "graph/rows.h"
#include "methods/project/overlap.h"
#include "storage/overlay.h"
#include "table/result.h"

#include <netcentral/derive.h>

#include <assert.h>
#include <string.h>

typedef struct project_config {
    int side;
    uint64_t min_weight, min_degree, max_degree, other_min_degree, other_max_degree;
    int drop_isolated;
} project_config;

enum { LEFT, RIGHT, TASK_ROWS = 64 };

#define OPTION(...) NCI_OPTION(project_config, __VA_ARGS__)
const nci_option nci_project_options[] = {
    OPTION(side, NCI_CHOICE, "left", "left|right",
           "the side that is kept: a log's first column or its second"),
    OPTION(min_weight, NCI_INTEGER, "1", "[1, inf)",
           "join two nodes only if they share this many neighbours"),
    OPTION(min_degree, NCI_INTEGER, "0", NULL, "drop nodes of this side with fewer neighbours"),
    OPTION(max_degree, NCI_INTEGER, "auto", "[1, inf)",
           "drop nodes of this side with more; auto keeps all"),
    OPTION(other_min_degree, NCI_INTEGER, "0", NULL,
           "ignore nodes of the other side with fewer neighbours"),
    OPTION(other_max_degree, NCI_INTEGER, "auto", "[1, inf)",
           "ignore nodes of the other side with more; auto keeps all"),
    OPTION(drop_isolated, NCI_BOOLEAN, "false", NULL, "drop nodes that are left without an edge"),
    {0}};

typedef struct projection {
    project_config config;
    netcentral_graph *graph;
    nci_incidence incidence;
    nci_overlap *overlaps; /* by worker */
    size_t workers;
    uint64_t side_count, ignored;

    /* By node of the incidence. */
    uint64_t *origins; /* its id in `graph` */
    uint32_t *lengths; /* of its row */
    uint32_t *numbers; /* its id in the projection, or NCI_NONE */

    uint64_t *offsets;
    uint32_t *targets;
    double *weights;
    nci_parts parts; /* owns those three */
} projection;

static bool passes(const nci_csr *csr, uint64_t node, uint64_t least, uint64_t most) {
    uint64_t degree = csr->offsets[node + 1] - csr->offsets[node];
    return degree >= least && degree <= most;
}

static netcentral_status filter(netcentral_context *ctx, projection *p, const nci_csr *csr) {
    const project_config *config = &p->config;
    uint64_t left = netcentral_graph_left_count(p->graph), right = csr->node_count - left;
    uint64_t first = config->side == LEFT ? 0 : left, other_first = config->side == LEFT ? left : 0;
    p->side_count = config->side == LEFT ? left : right;
    uint64_t other_count = csr->node_count - p->side_count;

    /* The transpose needs a square matrix, so the shorter side gets empty rows. */
    uint64_t size = NCI_MAX(left, right), nodes = 0, arcs = 0;
    uint64_t *offsets = NCI_NEW(ctx, uint64_t, size + 1);
    uint32_t *groups =
        NCI_NEW_RAW(ctx, uint32_t, csr->offsets[first + p->side_count] - csr->offsets[first]);
    p->origins = NCI_NEW_RAW(ctx, uint64_t, p->side_count);
    p->incidence.groups = (nci_csr){size, 0, offsets, groups, NULL};
    if (!offsets || !groups || !p->origins)
        return NETCENTRAL_ERROR_MEMORY;

    for (uint64_t other = other_first; other < other_first + other_count; other++)
        p->ignored += !passes(csr, other, config->other_min_degree, config->other_max_degree);
    for (uint64_t node = first; node < first + p->side_count; node++) {
        if (!passes(csr, node, config->min_degree, config->max_degree))
            continue;
        for (uint64_t arc = csr->offsets[node]; arc < csr->offsets[node + 1]; arc++) {
            uint32_t other = csr->targets[arc];
            if (other - other_first >= other_count)
                return nci_fail(ctx, NETCENTRAL_ERROR_BACKEND,
                                "the graph is not bipartite: the ids %" PRIu64 " and %" PRIu32
                                " are joined, but on one side",
                                node, other);
            if (passes(csr, other, config->other_min_degree, config->other_max_degree))
                groups[arcs++] = (uint32_t)(other - other_first);
        }
        p->origins[nodes++] = node;
        offsets[nodes] = arcs;
    }
    for (uint64_t node = nodes; node < size; node++)
        offsets[node + 1] = arcs;
    p->incidence.groups.arc_count = arcs;
    NCI_TRY(nci_csr_transpose(ctx, &p->incidence.groups, &p->incidence.members));
    p->incidence.groups.node_count = nodes;
    return NETCENTRAL_OK;
}

static netcentral_status filter_rows(netcentral_context *ctx, projection *p, nci_rows *rows) {
    NCI_TRY(nci_rows_open(ctx, p->graph, NCI_VIEW_UNDIRECTED, rows));
    NCI_TRY(nci_rows_hold(ctx, rows));
    return filter(ctx, p, &rows->csr);
}

static netcentral_status read_incidence(netcentral_context *ctx, projection *p) {
    nci_rows rows;
    netcentral_status status = filter_rows(ctx, p, &rows);
    nci_rows_close(&rows);
    return status;
}

/* Measures rows before there are arrays for them, and fills them after. */
static netcentral_status row_task(netcentral_context *ctx, void *job, size_t task, size_t worker) {
    const projection *p = job;
    nci_overlap *overlap = &p->overlaps[worker];
    uint64_t end = NCI_MIN((task + 1) * TASK_ROWS, p->incidence.groups.node_count);
    for (uint32_t node = (uint32_t)(task * TASK_ROWS); node < end; node++) {
        if (p->targets && p->lengths[node] == 0)
            continue;
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        nci_overlap_find(&p->incidence, node, p->config.min_weight, overlap);
        assert(!p->targets || p->lengths[node] == overlap->count);
        p->lengths[node] = (uint32_t)overlap->count;
        if (!p->targets)
            continue;
        nci_overlap_sort(overlap);
        uint64_t arc = p->offsets[p->numbers[node]];
        for (size_t i = 0; i < overlap->count; i++, arc++) {
            p->targets[arc] = p->numbers[overlap->found[i]];
            p->weights[arc] = overlap->shared[overlap->found[i]];
        }
    }
    return NETCENTRAL_OK;
}

static netcentral_status allocate_rows(netcentral_context *ctx, projection *p) {
    nci_csr *out = &p->parts.out;
    for (uint32_t node = 0; node < p->incidence.groups.node_count; node++) {
        bool kept = p->lengths[node] > 0 || !p->config.drop_isolated;
        p->numbers[node] = kept ? (uint32_t)out->node_count : NCI_NONE;
        if (kept) {
            p->origins[out->node_count++] = p->origins[node];
            p->offsets[out->node_count] = out->arc_count += p->lengths[node];
        }
    }
    NCI_TRY(nci_projection_check_arcs(ctx, &p->incidence, out->arc_count));
    out->targets = p->targets = NCI_NEW_RAW(ctx, uint32_t, out->arc_count);
    out->weights = p->weights = NCI_NEW_RAW(ctx, double, out->arc_count);
    return p->targets && p->weights ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

static netcentral_status build_rows(netcentral_context *ctx, projection *p) {
    uint64_t nodes = p->incidence.groups.node_count;
    size_t tasks = nci_divide_up(nodes, TASK_ROWS), workers = NCI_MAX(nci_workers(ctx, tasks), 1);
    p->lengths = NCI_NEW(ctx, uint32_t, nodes);
    p->numbers = NCI_NEW(ctx, uint32_t, nodes);
    p->parts.out.offsets = p->offsets = NCI_NEW(ctx, uint64_t, nodes + 1);
    p->overlaps = NCI_NEW(ctx, nci_overlap, workers);
    if (!p->lengths || !p->numbers || !p->offsets || !p->overlaps)
        return NETCENTRAL_ERROR_MEMORY;
    while (p->workers < workers)
        NCI_TRY(nci_overlap_init(ctx, &p->overlaps[p->workers++], nodes));

    NCI_TRY(nci_projection_check_size(ctx, &p->incidence, p->config.min_weight, p->overlaps));
    NCI_TRY(nci_parallel(ctx, "counting edges", tasks, row_task, p));
    NCI_TRY(allocate_rows(ctx, p));
    return nci_parallel(ctx, "projecting", tasks, row_task, p);
}

/* Names that are rising integers stay integers, as they would in a file. */
static netcentral_status copy_names(netcentral_context *ctx, projection *p) {
    nci_names *names = &p->parts.names;
    for (uint32_t node = 0; node < p->parts.out.node_count; node++) {
        const char *name;
        NCI_TRY(netcentral_graph_node_name(ctx, p->graph, p->origins[node], &name));
        NCI_TRY(nci_texts_append(ctx, &names->texts, name, name ? strlen(name) : 0));
    }
    uint64_t *numbers = NCI_NEW_RAW(ctx, uint64_t, names->texts.count);
    if (!numbers)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t node = 0, length; node < names->texts.count; node++) {
        const char *name = nci_texts_get(&names->texts, node, &length);
        if (!nci_parse_plain_integer(name, length, &numbers[node]) ||
            (node > 0 && numbers[node] <= numbers[node - 1])) {
            nci_free(numbers);
            return NETCENTRAL_OK;
        }
    }
    nci_texts_free(&names->texts);
    *names = (nci_names){.numbers = numbers};
    return NETCENTRAL_OK;
}

/* Leaves out those that belong to the other side. */
static netcentral_status copy_attributes(netcentral_context *ctx, projection *p) {
    nci_parts *parts = &p->parts;
    NCI_TRY(nci_parts_copy_attributes(ctx, p->graph, p->origins, parts));
    size_t kept = 0;
    for (size_t i = 0; i < parts->attribute_count; i++) {
        if (parts->attributes[i].values.byte_count > 0)
            parts->attributes[kept++] = parts->attributes[i];
        else
            nci_attribute_free(&parts->attributes[i]);
    }
    parts->attribute_count = kept;
    return NETCENTRAL_OK;
}

static netcentral_status describe(netcentral_context *ctx, const projection *p,
                                  netcentral_result **report) {
    netcentral_result *result = nci_result_new(ctx, 0);
    nci_result_set_text(ctx, result, "side", p->config.side == LEFT ? "left" : "right");
    nci_result_set_integer(ctx, result, "nodes", p->parts.out.node_count);
    nci_result_set_integer(ctx, result, "edges", p->parts.facts.edges);
    nci_result_set_integer(ctx, result, "dropped", p->side_count - p->parts.out.node_count);
    nci_result_set_integer(ctx, result, "other_dropped", p->ignored);
    return nci_result_finish(result, report);
}

static netcentral_status check_request(netcentral_context *ctx, const netcentral_graph *graph,
                                       const project_config *config) {
    if (!nci_graph_is(graph, NETCENTRAL_BIPARTITE))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "a projection needs a graph with two sides; open its log as `bipartite`");
    if (config->max_degree < config->min_degree)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`max_degree` is below `min_degree`");
    if (config->other_max_degree < config->other_min_degree)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "`other_max_degree` is below `other_min_degree`");
    if (nci_graph_is(graph, NETCENTRAL_WEIGHTED))
        nci_notice(ctx, "the projection counts shared neighbours, and ignores the graph's weights");
    return NETCENTRAL_OK;
}

static netcentral_status project(netcentral_context *ctx, projection *p,
                                 netcentral_result **report) {
    NCI_TRY(read_incidence(ctx, p));
    NCI_TRY(build_rows(ctx, p));
    NCI_TRY(copy_names(ctx, p));
    NCI_TRY(copy_attributes(ctx, p));
    p->parts.flags = NETCENTRAL_WEIGHTED;
    p->parts.facts = (nci_facts){.counted = true, .edges = p->parts.out.arc_count / 2};
    return report ? describe(ctx, p, report) : NETCENTRAL_OK;
}

netcentral_status netcentral_graph_project(netcentral_context *ctx, netcentral_graph *graph,
                                           const netcentral_options *options,
                                           netcentral_graph **projected,
                                           netcentral_result **report) {
    NCI_CLEAR(projected);
    NCI_CLEAR(report);
    NCI_REQUIRE(ctx, graph && projected);
    projection p = {0};
    NCI_TRY(nci_options_read(ctx, options, nci_project_options, &p.config));
    NCI_TRY(check_request(ctx, graph, &p.config));
    NCI_TRY(nci_graph_by_side(ctx, graph, &p.graph));

    netcentral_status status = project(ctx, &p, report);
    if (status == NETCENTRAL_OK)
        status = nci_graph_from_parts(ctx, &p.parts, NULL, projected);
    else
        nci_parts_free(&p.parts);
    if (status != NETCENTRAL_OK && report) {
        netcentral_result_free(*report);
        *report = NULL;
    }
    for (size_t worker = 0; worker < p.workers; worker++)
        nci_overlap_free(&p.overlaps[worker]);
    nci_free(p.overlaps);
    nci_csr_free(&p.incidence.groups);
    nci_csr_free(&p.incidence.members);
    nci_free(p.origins);
    nci_free(p.lengths);
    nci_free(p.numbers);
    netcentral_graph_free(p.graph);
    return status;
}
