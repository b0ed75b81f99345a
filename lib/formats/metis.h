/* What the METIS reader and its probe share: the header line "nodes edges [code [weights]]". */
#ifndef NCI_FORMATS_METIS_H
#define NCI_FORMATS_METIS_H

#include "formats/graph/fields.h"

enum { NCI_METIS_MAX_WEIGHTS = 256 };

typedef struct nci_metis_header {
    uint64_t nodes, edges;
    bool has_sizes, has_edge_weights;
    size_t node_weights;
} nci_metis_header;

bool nci_metis_parse_header(nci_span line, nci_metis_header *header);

/* Writers count a self-loop as an edge, or as half of one. */
static inline bool nci_metis_counts_agree(const nci_metis_header *header, uint64_t entries,
                                          uint64_t loops) {
    return entries == 2 * header->edges || entries + loops == 2 * header->edges;
}

bool nci_metis_has_extension(const nci_stream *stream);
bool nci_metis_probe(const nci_probe *probe);

#endif
