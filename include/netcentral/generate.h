/* Random graphs, for tests, benchmarks and rehearsals. docs/generators.md defines the models. */
#ifndef NETCENTRAL_GENERATE_H
#define NETCENTRAL_GENERATE_H

#include <netcentral/graph.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Makes a random graph in memory, with the ids 0 to n-1 and no self-loops.
 *
 *   model, or for short                     keys of its own
 *   preferential-attachment            pa   directed xi
 *   configuration                      cm   directed xi out_xi
 *   planted-partition                  sbm  directed xi out_xi classes class_sizes mixing
 *                                           p_in p_out
 *   clustered-preferential-attachment  cpa  directed classes class_sizes mixing
 *   watts-strogatz                     ws   rewire
 *
 * All take nodes, edges or mean_degree, shuffle, in_lists and seed. An edge that is drawn twice is
 * kept once, so there may be slightly fewer than were asked for. Classes, numbered from 0, are the
 * node attribute "class".
 * Options: table "generate".
 * @returns NETCENTRAL_ERROR_OPTION also for an unknown model, or a key of another model.
 * Cost: O(n + m).
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_graph_generate(netcentral_context *ctx,
                                                           const char *model,
                                                           const netcentral_options *options,
                                                           netcentral_graph **graph);

#ifdef __cplusplus
}
#endif

#endif
