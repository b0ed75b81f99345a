/* The walker handle from inside. */
#ifndef NCI_WALK_WALKER_H
#define NCI_WALK_WALKER_H

#include "methods/walk/crawled.h"
#include "methods/walk/interleaved.h"

#include <netcentral/walker.h>

struct netcentral_walker {
    nci_crawl crawl;
    nci_crawled crawled;    /* holds the rule */
    nci_walk_arrays arrays; /* has no offsets if the walks go through the crawl */
    bool may_compact;       /* they do so only until a snapshot's compaction is worth its cost */
    nci_walk *walks;
    size_t count;
    uint64_t steps, seed;
    uint64_t *starts;
};

/* As netcentral_walker_fill, but a stop is its status, and progress is left to the caller if
 * `stage` is NULL. */
netcentral_status nci_walker_advance(netcentral_context *ctx, netcentral_walker *walker,
                                     const char *stage, size_t steps, uint64_t *nodes,
                                     size_t *taken);

/* Adds the scalars, given the status that ended the walking, and hands the result over. */
netcentral_status nci_walker_finish(netcentral_context *ctx, const netcentral_walker *walker,
                                    netcentral_status stop, netcentral_result *made,
                                    netcentral_result **result);

#endif
