/* The k-nearest-neighbour graph of feature vectors. Row i chooses the k rows j of least distance
 * d_ij. With d_k its distance to the k-th of them, the default weight is
 *
 *     w_ij = exp(-4 d_ij^2 / d_k^2),
 *
 * and an undirected graph takes the mean of w_ij and w_ji. The search is exact (exact.c) or,
 * where that is slow, NN-descent (descent.c; Dong, Charikar and Li, "Efficient k-nearest
 * neighbor graph construction for generic similarity measures", 2011). */
#include "methods/knn/knn.h"

#include "methods/knn/search.h"
#include "table/result.h"

#include <netcentral/derive.h>

enum { EUCLIDEAN, COSINE };
enum { SELF_SCALING, RBF, BINARY };
enum { AUTO, EXACT, DESCENT };

#define OPTION(...) NCI_OPTION(nci_knn_config, __VA_ARGS__)
const nci_option nci_knn_options[] = {
    OPTION(k, NCI_INTEGER, "10", "[1, inf)", "how many neighbours each node chooses"),
    OPTION(metric, NCI_CHOICE, "euclidean", "euclidean|cosine", "the distance between vectors"),
    OPTION(standardize, NCI_BOOLEAN, "false", NULL,
           "first scale each column to mean 0 and variance 1"),
    OPTION(weights, NCI_CHOICE, "self-scaling", "self-scaling|rbf|binary",
           "exp(-4 d^2 / d_k^2) with d_k the distance of the k-th neighbour, "
           "exp(-d^2 / bandwidth^2), or 1"),
    OPTION(bandwidth, NCI_REAL, "auto", "(0, inf)", "of rbf weights; auto is half the mean d_k"),
    OPTION(directed, NCI_BOOLEAN, "false", NULL, "keep arcs from each node to those it chose"),
    OPTION(method, NCI_CHOICE, "auto", "auto|exact|descent",
           "exact search, or NN-descent; auto is exact where that is about as fast"),
    OPTION(recall, NCI_REAL, "0.97", "(0, 1]",
           "the share of the true neighbours that NN-descent should find"),
    NCI_OPTION_SEED(nci_knn_config),
    {0}};

/* Up to either size, exact search is about as fast as NN-descent. */
enum { EXACT_POINTS = 40000, EXACT_COLUMNS = 8 };

/* Exact search looks at about this many pairs in the time that NN-descent needs for one. */
static const double DESCENT_COST = 16;

/* An outlier's edges must not vanish, even in single precision. */
static const double LEAST_WEIGHT = 1e-12;

typedef struct knn {
    nci_knn_config config;
    nci_features features;
    nci_points points;
    nci_nearest by_point, by_row;
    uint32_t k; /* no more than there are other rows */
    bool exact;
    double recall;
} knn;

static netcentral_status search(netcentral_context *ctx, knn *g) {
    const nci_points *points = &g->points;
    uint32_t k = points->count ? NCI_MIN(g->k, points->count - 1) : 0;
    bool small = points->count <= EXACT_POINTS || points->columns <= EXACT_COLUMNS;
    g->exact = k == 0 || g->config.method == EXACT ||
               (g->config.method == AUTO && (small || g->config.recall == 1));
    if (k == 0)
        return NETCENTRAL_OK;
    if (g->exact)
        return nci_search_exact(ctx, points, k, &g->by_point);

    double all_pairs = (double)points->count * points->count / 2;
    nci_descent_plan plan = {g->config.recall,
                             g->config.method == AUTO ? all_pairs / DESCENT_COST : INFINITY,
                             g->config.seed};
    nci_descent_outcome outcome;
    NCI_TRY(nci_search_descent(ctx, points, k, plan, &g->by_point, &outcome));
    g->recall = outcome.recall;
    g->exact = outcome.out_of_pairs;
    if (g->exact) {
        nci_nearest_free(&g->by_point);
        return nci_search_exact(ctx, points, k, &g->by_point);
    }
    if (outcome.recall < g->config.recall)
        nci_notice(ctx,
                   "NN-descent found only about %.0f%% of the true neighbours; "
                   "`method` exact finds all",
                   100 * outcome.recall);
    return NETCENTRAL_OK;
}

/* Offers a row the other rows of a point, which rise, for as long as they can enter. */
static void offer_rows(const knn *g, uint32_t row, uint32_t point, float distance) {
    for (uint32_t other = g->points.first_row[point]; other != NCI_NONE;
         other = g->points.next_row[other]) {
        nci_key key = nci_key_make(distance, other);
        if (key >= nci_nearest_limit(&g->by_row, row))
            return;
        if (other != row)
            nci_nearest_insert(&g->by_row, row, &key, 1);
    }
}

/* A row's neighbours are its copies, and then the rows of the nearest points. */
static netcentral_status expand_to_rows(netcentral_context *ctx, knn *g) {
    if (g->by_point.count == g->features.rows && g->by_point.width == g->k) {
        g->by_row = g->by_point;
        g->by_point = (nci_nearest){0};
        return NETCENTRAL_OK;
    }
    NCI_TRY(nci_nearest_init(ctx, &g->by_row, (uint32_t)g->features.rows, g->k));
    for (uint32_t point = 0; point < g->points.count; point++) {
        for (uint32_t row = g->points.first_row[point]; row != NCI_NONE;
             row = g->points.next_row[row]) {
            offer_rows(g, row, point, 0);
            for (uint32_t j = 0; j < NCI_MIN(g->k, g->by_point.width); j++) {
                nci_key key = nci_nearest_list(&g->by_point, point)[j];
                offer_rows(g, row, nci_key_id(key), nci_key_distance(key));
            }
        }
    }
    nci_nearest_free(&g->by_point);
    return NETCENTRAL_OK;
}

/* The squared distance of a row's k-th neighbour; infinite if it has none. */
static double kth_square(const knn *g, uint32_t row) {
    return nci_key_distance(nci_nearest_limit(&g->by_row, row));
}

static double mean_kth_distance(const knn *g) {
    double sum = 0, count = 0;
    for (uint32_t row = 0; row < g->by_row.count; row++)
        if (isfinite(kth_square(g, row)))
            sum += sqrt(kth_square(g, row)), count++;
    return count ? sum / count / g->points.scale : 0;
}

static double weight_from(const knn *g, uint32_t row, double square) {
    if (square == 0)
        return 1;
    if (g->config.weights == SELF_SCALING)
        return exp(-4 * square / kth_square(g, row));
    double bandwidth = g->config.bandwidth * g->points.scale;
    return NCI_MAX(exp(-square / (bandwidth * bandwidth)), LEAST_WEIGHT);
}

static netcentral_status add_edges(netcentral_context *ctx, const knn *g, uint32_t row,
                                   nci_edges *edges) {
    const nci_key *list = nci_nearest_list(&g->by_row, row);
    for (uint32_t j = 0; j < g->k && list[j] != NCI_NO_KEY; j++) {
        uint32_t other = nci_key_id(list[j]);
        float square = nci_key_distance(list[j]);
        nci_key back = nci_key_make(square, row);
        bool mutual = !g->config.directed &&
                      back <= (nci_nearest_limit(&g->by_row, other) | NCI_NEW_KEY) &&
                      (g->exact || nci_nearest_has(&g->by_row, other, back));
        if (mutual && other < row)
            continue;
        double weight = edges->weighted ? weight_from(g, row, square) : 1;
        if (g->config.weights == SELF_SCALING && !g->config.directed)
            weight = (weight + (mutual ? weight_from(g, other, square) : 0)) / 2;
        NCI_TRY(nci_edges_add(ctx, edges, row, other, weight));
    }
    return NETCENTRAL_OK;
}

static netcentral_status connect(netcentral_context *ctx, knn *g, nci_builder *builder,
                                 netcentral_graph **graph) {
    if (g->config.weights == RBF && isnan(g->config.bandwidth))
        g->config.bandwidth = mean_kth_distance(g) / 2;
    builder->orientation = g->config.directed ? NCI_DIRECTED : NCI_UNDIRECTED;
    builder->edges.weighted = g->config.weights != BINARY;
    for (uint32_t row = 0; row < g->features.rows; row++)
        NCI_TRY(add_edges(ctx, g, row, &builder->edges));
    nci_nearest_free(&g->by_row);

    nci_parts parts = {0};
    NCI_TRY(nci_builder_finish(ctx, builder, &parts));
    return nci_graph_from_parts(ctx, &parts, NULL, graph);
}

static netcentral_status describe(netcentral_context *ctx, const knn *g,
                                  const netcentral_graph *graph, netcentral_result **report) {
    static const char *const weights[] = {"self-scaling", "rbf", "binary"};
    netcentral_result *result = nci_result_new(ctx, 0);
    nci_result_set_integer(ctx, result, "nodes", g->features.rows);
    nci_result_set_integer(ctx, result, "edges", graph->facts.edges);
    nci_result_set_integer(ctx, result, "features", g->features.columns);
    nci_result_set_integer(ctx, result, "duplicates",
                           g->features.rows - g->points.zero_rows - g->points.count);
    nci_result_set_integer(ctx, result, "k", g->k);
    nci_result_set_text(ctx, result, "metric", g->features.cosine ? "cosine" : "euclidean");
    nci_result_set_text(ctx, result, "weights", weights[g->config.weights]);
    if (g->config.weights == RBF)
        nci_result_set_real(ctx, result, "bandwidth", g->config.bandwidth);
    nci_result_set_text(ctx, result, "method", g->exact ? "exact" : "descent");
    if (!g->exact)
        nci_result_set_real(ctx, result, "recall_estimate", g->recall);
    nci_result_set_integer(ctx, result, "seed", g->config.seed);
    return nci_result_finish(result, report);
}

static netcentral_status run(netcentral_context *ctx, knn *g, nci_builder *builder,
                             netcentral_graph **graph, netcentral_result **report) {
    if (!isnan(g->config.bandwidth) && g->config.weights != RBF)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`bandwidth` needs `weights` rbf");
    NCI_TRY(nci_points_prepare(ctx, &g->features, &g->points));
    if (g->points.zero_rows)
        nci_notice(ctx,
                   "a vector of zeros has no cosine with any other, so %zu of the nodes get "
                   "no edges",
                   g->points.zero_rows);
    size_t usable = g->features.rows - g->points.zero_rows;
    g->k = (uint32_t)NCI_MIN(g->config.k, usable ? usable - 1 : 0);
    NCI_TRY(search(ctx, g));
    NCI_TRY(expand_to_rows(ctx, g));
    NCI_TRY(connect(ctx, g, builder, graph));
    return report ? describe(ctx, g, *graph, report) : NETCENTRAL_OK;
}

netcentral_status nci_knn_graph(netcentral_context *ctx, const float *values, size_t rows,
                                size_t columns, const nci_knn_config *config, nci_builder *builder,
                                netcentral_graph **graph, netcentral_result **report) {
    knn g = {.config = *config,
             .features = {values, rows, columns, config->metric == COSINE, config->standardize}};
    netcentral_status status = run(ctx, &g, builder, graph, report);
    nci_points_free(&g.points);
    nci_nearest_free(&g.by_point);
    nci_nearest_free(&g.by_row);
    if (status != NETCENTRAL_OK) {
        netcentral_graph_free(*graph);
        *graph = NULL;
    }
    return status;
}

static netcentral_status add_nodes(netcentral_context *ctx, nci_builder *builder, size_t count) {
    for (uint32_t row = 0, node; row < count; row++)
        NCI_TRY(nci_builder_numbered_node(ctx, builder, 0, row, &node));
    return NETCENTRAL_OK;
}

netcentral_status netcentral_graph_from_features(netcentral_context *ctx, const float *features,
                                                 size_t rows, size_t columns,
                                                 const netcentral_options *options,
                                                 netcentral_graph **graph,
                                                 netcentral_result **report) {
    NCI_CLEAR(graph);
    NCI_CLEAR(report);
    NCI_REQUIRE(ctx, features && rows > 0 && columns > 0 && graph);
    NCI_REQUIRE(ctx, rows <= NCI_MAX_NODES && columns <= SIZE_MAX / sizeof(double) / rows);
    nci_knn_config config;
    NCI_TRY(nci_options_read(ctx, options, nci_knn_options, &config));
    nci_builder builder = {0};
    netcentral_status status = add_nodes(ctx, &builder, rows);
    if (status == NETCENTRAL_OK)
        status = nci_knn_graph(ctx, features, rows, columns, &config, &builder, graph, report);
    nci_builder_free(&builder);
    return status;
}
