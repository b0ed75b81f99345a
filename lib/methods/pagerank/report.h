/* From scores to the rows and scalars of a result. */
#ifndef NCI_PAGERANK_REPORT_H
#define NCI_PAGERANK_REPORT_H

#include "methods/pagerank/options.h"
#include "methods/pagerank/order.h"

/* Of the exact method. */
typedef struct nci_solution {
    double *scores;  /* by id, for the caller to free */
    double residual; /* at least the sum of all errors */
    uint64_t iterations;
    const char *stop;
} nci_solution;

/* The answer to one query of a batch or a block. */
typedef struct nci_top_list {
    nci_estimate *rows; /* best first; its owner frees them */
    size_t count, capacity;
    const char *stop; /* NULL until it is made */
    int method;       /* NCI_PAGERANK_AUTO for the local one */
    double expected_correct;
    uint64_t passes; /* these two are of a block */
    double residual;
} nci_top_list;

/* Sets the scalars method, damping and stop. */
void nci_pagerank_summarize(netcentral_context *ctx, netcentral_result *result,
                            const nci_pagerank_config *config, int method, const char *stop);

/* Puts a list, which is best first, in the order that the options ask for. */
void nci_pagerank_arrange(const nci_pagerank_config *config, nci_estimate *rows, size_t count);

/* Adds the columns node, score and error. */
void nci_pagerank_add_rows(netcentral_context *ctx, netcentral_result *result,
                           const nci_pagerank_config *config, const nci_estimate *rows,
                           size_t count);

/* The result of the exact method: `count` rows, best first, or if they are NULL that many scores by
 * id. */
netcentral_status nci_pagerank_report(netcentral_context *ctx, const nci_pagerank_config *config,
                                      const nci_solution *solution, nci_estimate *rows,
                                      size_t count, netcentral_result **output);

#endif
