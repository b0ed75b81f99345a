/* A cluster of one, whose solver takes the matrix for the identity and leaves the rest to the
 * library's refinement. tests/addons/mpi has the real ones. */
#include "faults/scenario.h"

#include <string.h>

static size_t row_count;

static netcentral_status sum(void *user, double *values, // NOLINT: the callback's signature
                             size_t count) {
    (void)user, (void)values, (void)count;
    return NETCENTRAL_OK;
}

static netcentral_status exchange(void *user, const void *const *sends, const uint64_t *send_sizes,
                                  void *const *receives, const uint64_t *receive_sizes) {
    (void)user;
    REQUIRE(send_sizes[0] == receive_sizes[0]);
    memcpy(receives[0], sends[0], send_sizes[0]);
    return NETCENTRAL_OK;
}

static netcentral_status set_matrix(void *user, const netcentral_matrix *matrix) {
    (void)user;
    row_count = matrix->row_count;
    return NETCENTRAL_OK;
}

static netcentral_status solve(void *user, const double *b, double *x, double tolerance,
                               uint64_t max_iterations, uint64_t *iterations) {
    (void)user, (void)tolerance, (void)max_iterations;
    memcpy(x, b, row_count * sizeof *x);
    *iterations = 1;
    return NETCENTRAL_OK;
}

static const netcentral_cluster alone = {sizeof alone, 0,        1,          NULL,
                                         sum,          exchange, set_matrix, solve};
static const netcentral_cluster unfilled = {sizeof unfilled, 0, 1};
static const uint64_t nodes[] = {1, 2, 3, 5};

static netcentral_status drop_rows(void *user, netcentral_result *rows) {
    (void)user;
    netcentral_result_free(rows);
    return NETCENTRAL_OK;
}

static void classify(const scenario *self) {
    static const char *const classes[] = {"red", "blue", "red", "blue"};
    netcentral_graph *graph = graph_of(self);
    const netcentral_options *chosen = options_of(self->settings, "classifier");
    CALL(netcentral_classifier_new, ctx, graph, chosen, &out.classifier);
    netcentral_classifier *classifier = out.classifier;
    CALL(netcentral_classifier_add_labels, ctx, classifier, nodes, classes, 4);
    CALL(netcentral_cluster_classify, ctx, OR_BAD(&alone, &unfilled), classifier, &out.result);
    netcentral_result *own = out.result;
    CALL(netcentral_cluster_collect, ctx, OR_BAD(&alone, &unfilled), own, NULL, drop_rows, NULL);
}

static void rank(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    const netcentral_options *chosen = options_of(self->settings, "pagerank");
    CALL(netcentral_cluster_pagerank, ctx, OR_BAD(&alone, &unfilled), graph, nodes, NULL, 2, 5,
         chosen, &out.result);
}

static netcentral_status drop_output(void *user, const char *output, netcentral_result *rows) {
    (void)output;
    return drop_rows(user, rows);
}

static void job(const scenario *self) {
    static const char *const classes[] = {"red", "blue", "red", "blue"};
    netcentral_graph *graph = graph_of(self);
    const netcentral_options *chosen = options_of(self->settings, "classifier");
    CALL(netcentral_labels_from_arrays, ctx, nodes, classes, 4, &out.result);
    const netcentral_input inputs[] = {
        {"labels", NULL, out.result}, {"truth", NULL, out.result}, {0}};
    CALL(netcentral_cluster_run, ctx, OR_BAD(&alone, &unfilled), "classify", ALWAYS(graph),
         ALWAYS(inputs), chosen, drop_output, NULL);
}

const scenario cluster_scenarios[] = {
    {job, "alpha=0.1 sigma=0 tolerance=1e-2", STORE, BOTH},
    {classify, "alpha=0.1 sigma=0 tolerance=1e-2 consensus=1 modularity=1", STORE, BOTH},
    {rank, "damping=0.3 tolerance=1e-3", MEMORY, BOTH},
    {0},
};
