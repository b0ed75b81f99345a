/* What the regressions learn from: each node's own numbers and their means over its neighbours. The
 * means are kept only for a sample of the nodes, which starts with the labelled ones. */
#ifndef NCI_LEARNED_DESIGN_H
#define NCI_LEARNED_DESIGN_H

#include "methods/classify/learned/embedding.h"
#include "methods/classify/learned/examples.h"

typedef enum nci_source {
    NCI_POINTS,        /* the embedded features */
    NCI_STRUCTURE,     /* the columns of nci_structure */
    NCI_KNOWN_CLASSES, /* a 1 for a label's class, less that class's share */
    NCI_SOURCES
} nci_source;

typedef struct nci_structure {
    double out_degree, in_degree, mean_weight, length;
    bool has_features;
} nci_structure;

/* How any node's numbers are made. Zeroed, it is empty. */
typedef struct nci_encoder {
    nci_scaling scaling;
    nci_embedding embedding;
    float structure_means[NCI_LANES], structure_scales[NCI_LANES];
} nci_encoder;

void nci_encoder_free(nci_encoder *encoder);
void nci_encode_structure(const nci_encoder *encoder, nci_structure structure, float *row);

/* One aggregate of one source at the sampled nodes, as (x - means) * scale. It has a mean square of
 * 1, or no columns. */
typedef struct nci_sampled {
    size_t columns;
    nci_matrix rows, means;
    float scale;

    /* For some: the rows times `factor`, which stresses their principal axes. */
    nci_matrix principal, factor;
} nci_sampled;

/* Zeroed, it is empty. */
typedef struct nci_design {
    const nci_neighbors *neighbors;
    uint32_t *nodes; /* the sample */
    size_t count;

    nci_matrix sources[NCI_SOURCES]; /* by node; without values if there is none */
    nci_sampled sampled[NCI_SOURCES][NCI_AGGREGATES];
    float *gains; /* by node: brings its smoothed point to length 1; the last is for no edges */

    /* The scaled features of the labelled nodes. Their indices are positions in `raw_columns`. */
    uint64_t *raw_offsets;
    uint32_t *raw_indices;
    float *raw_values;
    nci_idmap raw_columns;
} nci_design;

/* Makes the encoder and the design, all but the known classes. `features` may be NULL. Free both
 * whether or not this succeeds. */
netcentral_status nci_design_init(netcentral_context *ctx, nci_design *design, nci_encoder *encoder,
                                  const nci_neighbors *neighbors,
                                  const nci_feature_matrix *features, const nci_examples *sampled,
                                  uint64_t seed);
void nci_design_free(nci_design *design);

/* Sets the known classes to those of the examples outside a fold. */
netcentral_status nci_design_set_classes(netcentral_context *ctx, nci_design *design,
                                         const nci_examples *examples, size_t fold);

#endif
