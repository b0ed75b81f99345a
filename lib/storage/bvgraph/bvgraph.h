/* What the BVGraph writer shares with the backend. docs/bvgraph.md describes the files. */
#ifndef NCI_STORAGE_BVGRAPH_BVGRAPH_H
#define NCI_STORAGE_BVGRAPH_BVGRAPH_H

#include "storage/checksum.h"
#include "storage/fingerprint.h"
#include "storage/parts.h"

#include <string.h>

/* NULL if the graph has another backend. */
const nci_names *nci_bvgraph_names(const netcentral_graph *graph);

/* A writer keeps the graph that it replaces under the stem and this suffix, and drops it when all
 * new files are in place. One that is kept already stays. */
#define NCI_BV_EARLIER ".netcentral-old"
netcentral_status nci_bvgraph_keep_earlier(netcentral_context *ctx, const char *stem);
void nci_bvgraph_drop_earlier(const char *stem);
bool nci_bvgraph_has_earlier(const char *stem);

/* The format has no checksum, and nothing that ties a transpose to its graph. Our files carry the
 * fingerprints of the arcs and of their reverses for both purposes, and this adds a row's weights
 * to them. */
static inline void nci_fingerprint_weights(nci_fingerprint *fingerprint, uint32_t node,
                                           const uint32_t *targets, const double *weights,
                                           size_t count) {
    for (size_t i = 0; weights && i < count; i++) {
        uint64_t bits;
        memcpy(&bits, &weights[i], sizeof bits);
        fingerprint->forward += nci_mix(((uint64_t)node << 32 | targets[i]) + nci_mix(bits));
        fingerprint->backward += nci_mix(((uint64_t)targets[i] << 32 | node) + nci_mix(bits));
    }
}

/* The same for the names, from 0 and a name at a time, so that their order counts. */
static inline uint64_t nci_bv_digest_name(uint64_t digest, const char *name, size_t length) {
    return nci_checksum(name, length, digest);
}

#endif
