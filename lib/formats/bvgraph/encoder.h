/* Compresses lists, in the order of their nodes, with WebGraph's default codes. */
#ifndef NCI_FORMATS_BVGRAPH_ENCODER_H
#define NCI_FORMATS_BVGRAPH_ENCODER_H

#include "formats/bytes/output.h"

enum { NCI_BV_MIN_INTERVAL = 4, NCI_BV_ZETA_K = 3 };

/* Writes bits, highest first. Without an output it only counts them. */
typedef struct nci_bit_sink {
    nci_output *output;
    uint64_t count;
    uint64_t word; /* its lowest count % 64 bits are not yet written */
} nci_bit_sink;

void nci_sink_bits(nci_bit_sink *sink, uint64_t value, unsigned width);
void nci_sink_gamma(nci_bit_sink *sink, uint64_t value);

/* Pads with zeros to a whole word, which is how the Rust implementation reads. */
void nci_sink_close(nci_bit_sink *sink);

typedef struct nci_bv_encoder nci_bv_encoder;

netcentral_status nci_bv_encoder_new(netcentral_context *ctx, uint32_t window, uint32_t max_chain,
                                     nci_bv_encoder **encoder);
void nci_bv_encoder_free(nci_bv_encoder *encoder);

/* The list must rise strictly. */
netcentral_status nci_bv_encode(netcentral_context *ctx, nci_bv_encoder *encoder, uint32_t node,
                                const uint32_t *targets, size_t count, nci_bit_sink *sink);

#endif
