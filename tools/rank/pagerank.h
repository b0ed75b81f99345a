/* What `pagerank` shares with netcentral-mpi. */
#ifndef CLI_PAGERANK_H
#define CLI_PAGERANK_H

#include "../cli.h"

extern const cli_command cli_pagerank_command;

/* Whether the flags call for the exact method. */
bool pagerank_needs_every_edge(const cli *cli);

/* Computes and prints. */
typedef netcentral_status (*rank_fn)(cli *cli, netcentral_context *ctx, netcentral_graph *graph,
                                     const uint64_t *seeds, const double *weights, size_t count);

/* Checks the flags, opens the graph, reads the seeds, and calls `rank`. */
netcentral_status run_pagerank(cli *cli, netcentral_context *ctx, rank_fn rank);

#endif
