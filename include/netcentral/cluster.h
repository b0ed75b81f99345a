/* Classification and exact PageRank by several processes, each of which holds a run of the rows.
 *
 * The library splits the graph, sets up the systems and judges their solutions. The caller brings
 * the collectives and a distributed solver; netcentral-mpi brings MPI and PETSc.
 *
 * The calls are collective: every process makes the same ones, on the same graph and with the same
 * arguments. A process whose call fails or is cancelled returns at once, without a partial result,
 * and its caller must see to it that the callbacks of the others fail too. */
#ifndef NETCENTRAL_CLUSTER_H
#define NETCENTRAL_CLUSTER_H

#include <netcentral/classifier.h>
#include <netcentral/jobs.h>
#include <netcentral/pagerank.h>

#ifdef __cplusplus
extern "C" {
#endif

/* One process's rows of the matrix I - diag(left) W diag(right). Runs of rows follow each other in
 * order of rank, and may be empty. It only ever grows at its end. */
typedef struct netcentral_matrix {
    uint64_t size;             /* sizeof(netcentral_matrix) in the library that is running */
    uint64_t node_count;       /* of the whole graph */
    uint64_t first, row_count; /* the rows are those of the nodes from `first` on */
    uint64_t ghost_count;      /* other processes' nodes, among them all that these rows name */
    uint64_t symmetric;        /* 1 if it is symmetric and has no negative eigenvalue */

    /* W, as for netcentral_graph_from_csr, but a target t stands for node first + t if it is below
     * row_count, and else for node ghosts[t - row_count]. The nodes of a row rise. */
    const uint64_t *offsets;
    const uint32_t *targets;
    const double *weights; /* NULL if all are 1 */
    const uint32_t *ghosts;

    const double *left, *right; /* by row, and by target: row_count + ghost_count */
} netcentral_matrix;

/* Zero it, set `size`, and fill in the rest. It only ever grows at its end. Callbacks run on the
 * calling thread, in the same order in every process. One that fails sets the message with
 * netcentral_context_fail. */
typedef struct netcentral_cluster {
    uint64_t size;             /* sizeof(netcentral_cluster) */
    uint64_t rank, rank_count; /* this process is number `rank`, from 0 */
    void *user;

    /* Replaces each value by its sum over all processes, with the same bits in each. */
    netcentral_status (*sum)(void *user, double *values, size_t count);

    /* For each rank r, this one included, sends send_sizes[r] bytes from sends[r] and receives
     * receive_sizes[r] bytes at receives[r]. */
    netcentral_status (*exchange)(void *user, const void *const *sends, const uint64_t *send_sizes,
                                  void *const *receives, const uint64_t *receive_sizes);

    /* Takes a copy of the matrix A, for the solves that follow. */
    netcentral_status (*set_matrix)(void *user, const netcentral_matrix *matrix);

    /* Sets this process's rows of x, aiming for |b - Ax| <= tolerance |b| in the 2-norm. To fall
     * short is no failure: the library measures the residual, and asks again for what is left. */
    netcentral_status (*solve)(void *user, const double *b, double *x, double tolerance,
                               uint64_t max_iterations, uint64_t *iterations);
} netcentral_cluster;

/* As netcentral_run_in_parts, by all processes. A run that reads only part of the graph is made by
 * rank 0 alone.
 * @param receive Called on rank 0 only.
 * @returns NETCENTRAL_ERROR_UNSUPPORTED unless the job's description says "cluster".
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_cluster_run(netcentral_context *ctx,
                                                        const netcentral_cluster *cluster,
                                                        const char *job, netcentral_graph *graph,
                                                        const netcentral_input *inputs,
                                                        const netcentral_options *options,
                                                        netcentral_output_fn receive, void *user);

/* As netcentral_classifier_classify without a budget, by all processes.
 * @param classifier Needs all labels, in every process. It keeps no solution.
 * @param result The rows are this process's, and the scalars are of the whole graph.
 * @returns NETCENTRAL_ERROR_DATA if the processes' labels differ; NETCENTRAL_ERROR_UNSUPPORTED for
 *   "follow_arcs" on a directed graph.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_cluster_classify(netcentral_context *ctx,
                                                             const netcentral_cluster *cluster,
                                                             netcentral_classifier *classifier,
                                                             netcentral_result **result);

/* As netcentral_pagerank by the method "exact", by all processes.
 * @param result The rows are this process's among the top k.
 * Options: table "pagerank", with no other method and no budget.
 * @returns NETCENTRAL_ERROR_DATA if the processes' seeds differ.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_cluster_pagerank(
    netcentral_context *ctx, const netcentral_cluster *cluster, netcentral_graph *graph,
    const uint64_t *seeds, const double *weights, size_t seed_count, uint64_t k,
    const netcentral_options *options, netcentral_result **result);

/* Merges the results of netcentral_cluster_classify or netcentral_cluster_pagerank on rank 0.
 * @param result Its rows must be, and they stay, in order of node.
 * @param falling NULL, or a column of reals: the order is then falling in that, and next by node.
 * @param receive Gets some thousands of rows at a time, with the scalars, and at least once.
 * @returns NETCENTRAL_ERROR_NOT_FOUND if either column is missing; NETCENTRAL_ERROR_ARGUMENT for a
 *   row out of order.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_cluster_collect(netcentral_context *ctx,
                                                            const netcentral_cluster *cluster,
                                                            const netcentral_result *result,
                                                            const char *falling,
                                                            netcentral_rows_fn receive, void *user);

#ifdef __cplusplus
}
#endif

#endif
