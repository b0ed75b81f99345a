/* The number of ids that a sample's units are among, also when the backend hides it. */
#ifndef NCI_SURVEY_SIZE_H
#define NCI_SURVEY_SIZE_H

#include "methods/survey/frame.h"

typedef struct nci_sizing {
    bool by_links; /* from arcs to census nodes, not from recaptures */
    bool possible; /* if not, the size is a mere guess, and weights are only relative */
    double error;  /* the least relative error, for want of events */
} nci_sizing;

nci_sizing nci_node_sample_sizing(const nci_node_sample *sample);

typedef struct nci_size {
    double ids, unseen; /* dead ones included */
} nci_size;

nci_size nci_node_sample_size(const nci_node_sample *sample, bool by_links, size_t left_out);

#endif
