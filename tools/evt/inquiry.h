/* What `estimate`, `tail` and `plan` share. */
#ifndef CLI_EVT_INQUIRY_H
#define CLI_EVT_INQUIRY_H

#include "../cli.h"

#include <netcentral/estimate.h>
#include <netcentral/evt.h>

/* clang-format off */
#define CLI_INQUIRY_FLAGS                                                                          \
    {"from", CLI_TEXT, "NODE", "where to start if the graph has no random nodes; repeatable"},     \
    {"degree", CLI_TEXT, "in|out", "the degrees of a directed graph that count (default in)"}
/* clang-format on */

/* A sampler on the command's GRAPH. The command has the flags above and the tables "open" and
 * "cost". The caller frees the sampler, whatever the status. Unless it is NULL, *budget is that of
 * --budget; without one, only a graph whose requests cost nothing is read whole. */
netcentral_status cli_inquire(cli *cli, netcentral_context *ctx, netcentral_sampler **sampler,
                              uint64_t *budget);

#endif
