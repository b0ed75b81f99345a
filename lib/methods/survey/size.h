/* The number of ids that a survey's units are among, also when the backend hides it. */
#ifndef NCI_SURVEY_SIZE_H
#define NCI_SURVEY_SIZE_H

#include "methods/survey/survey.h"

typedef struct nci_sizing {
    bool by_links; /* from arcs to settled nodes, not from recaptures */
    bool possible; /* if not, the size is a mere guess, and weights are only relative */
    double error;  /* the least relative error, for want of events */
} nci_sizing;

nci_sizing nci_survey_sizing(const nci_survey *survey);

typedef struct nci_size {
    double ids, unseen; /* dead ones included */
} nci_size;

nci_size nci_survey_size(const nci_survey *survey, bool by_links, size_t left_out);

#endif
