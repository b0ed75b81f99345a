/* Messages of the text layer name the keys for a graph's file, such as `header`. Beside a graph,
 * following that advice for another file would change the graph. */
#ifndef NCI_FORMATS_TABLES_ADVICE_H
#define NCI_FORMATS_TABLES_ADVICE_H

#include "base/context.h"

typedef struct nci_advice {
    bool of_labels;      /* which have keys of their own; otherwise it says what to change */
    bool of_features;    /* which have one for the header */
    bool settles_header; /* the reader does, so the text layer's doubts are dropped */
    netcentral_notice_fn notice;
    void *user;
} nci_advice;

/* Rewrites the notices between the two calls, and the message of a failure. */
void nci_advice_begin(netcentral_context *ctx, nci_advice *advice);
netcentral_status nci_advice_end(netcentral_context *ctx, const nci_advice *advice,
                                 netcentral_status status);

#endif
