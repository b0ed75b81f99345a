/* Any job through one function. A job takes a graph, named inputs and options, and gives a table.
 * The command and the Python package are built on these calls, and docs/jobs.md describes each job.
 *
 *   netcentral_input inputs[] = {{"from", "alice", NULL}, {NULL, NULL, NULL}};
 *   netcentral_run(ctx, "pagerank", graph, inputs, options, &result); */
#ifndef NETCENTRAL_JOBS_H
#define NETCENTRAL_JOBS_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* One value of an input. A list of them ends with a NULL name, and a NULL list is empty. */
typedef struct netcentral_input {
    const char *name;
    const char *text;               /* a node's name, a path or a word, as the input's type says */
    const netcentral_result *table; /* if not NULL, the rows themselves; `text` only names them */
} netcentral_input;

/* What a job needs of its graph. */
enum {
    NETCENTRAL_NEEDS_ALL_NODES = 1 << 0,      /* the ids 0 to n-1, as netcentral_graph_load gives */
    NETCENTRAL_NEEDS_IN_NEIGHBORS = 1 << 1,   /* the option "in_lists", if a file is directed */
    NETCENTRAL_NEEDS_BIPARTITE = 1 << 2,      /* the option "bipartite", if a file does not say */
    NETCENTRAL_GAINS_BY_IN_NEIGHBORS = 1 << 3 /* "in_lists" as "auto"; it runs without them too */
};

/* Takes over a table, which it must free. `output` is NULL for a part of the job's result, and else
 * the name of an input of the type "table output". Any status but NETCENTRAL_OK ends the job. */
typedef netcentral_status (*netcentral_output_fn)(void *user, const char *output,
                                                  netcentral_result *rows);

/* Lists the jobs, or describes one.
 * @param job A job's name, or NULL for the list.
 * Columns: job and help for the list. For a description kind ("input", "option", "column" or
 *   "scalar"), name, type, help, default, range and group. An input's range is the number of values
 *   that it takes, and its group is "argument" if the command takes it by position. An option's
 *   group is the option table that it comes from, if that has a name.
 * Scalars: for a description job, help, details and cluster (whether netcentral_cluster_run takes
 *   it).
 * @returns NETCENTRAL_ERROR_NOT_FOUND if there is no such job.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_jobs(netcentral_context *ctx, const char *job,
                                                 netcentral_result **result);

/* Runs a job.
 * @param graph NULL for a job that takes none.
 * @param options Any keys of the job's description.
 * @param result Its nodes are ids of `graph`, and of any that features add: netcentral_result_graph
 *   and netcentral_result_export name them all.
 * Columns and scalars: docs/jobs.md.
 * @returns NETCENTRAL_ERROR_NOT_FOUND if there is no such job; NETCENTRAL_ERROR_OPTION for an input
 *   or option that is unknown, missing or at odds with another, or that asks for a further table;
 *   else what the job's own functions return.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_run(netcentral_context *ctx, const char *job,
                                                netcentral_graph *graph,
                                                const netcentral_input *inputs,
                                                const netcentral_options *options,
                                                netcentral_result **result);

/* Runs a job and hands over its rows as they are ready, so that they need not fit in memory.
 * @param receive Called on the calling thread, at least once. All parts of the result have the same
 *   columns, and the last has its scalars. It also gets the job's further tables.
 * @returns As netcentral_run, or the status with which `receive` ended the job.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_run_in_parts(netcentral_context *ctx, const char *job,
                                                         netcentral_graph *graph,
                                                         const netcentral_input *inputs,
                                                         const netcentral_options *options,
                                                         netcentral_output_fn receive, void *user);

/* Checks a run without making it, to fail before a long load.
 * @param with_graph Whether the run will be given a graph.
 * @param needs Receives the NETCENTRAL_NEEDS_ bits of this run.
 * @returns NETCENTRAL_ERROR_NOT_FOUND or NETCENTRAL_ERROR_OPTION, as netcentral_run_in_parts would.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_run_check(netcentral_context *ctx, const char *job,
                                                      int32_t with_graph,
                                                      const netcentral_input *inputs,
                                                      const netcentral_options *options,
                                                      uint64_t *needs);

/* Reads one input as the job would, without running it: to use it often, or in a typed call.
 * @param values The input's value, or all its names if it takes nodes one by one, in a list as for
 *   netcentral_run.
 * @param options Any keys of the job's description.
 * Columns and scalars: those of the input's reader, such as netcentral_nodes_read. Queries also
 * have the text query. The rows of a query are adjacent, and queries stand in the order of their
 * first rows. With "skip_unknown", skipped_queries counts those that are left without any weight.
 * @returns As netcentral_run; NETCENTRAL_ERROR_OPTION for an input that is no table.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_run_input(netcentral_context *ctx, const char *job,
                                                      netcentral_graph *graph,
                                                      const netcentral_input *values,
                                                      const netcentral_options *options,
                                                      netcentral_result **table);

#ifdef __cplusplus
}
#endif

#endif
