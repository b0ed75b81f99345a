/* What the readers of degrees collect. */
#ifndef NCI_FORMATS_TABLES_DEGREES_H
#define NCI_FORMATS_TABLES_DEGREES_H

#include "base/histogram.h"
#include "formats/tables/input.h"

typedef struct nci_degree_list {
    nci_origin origin;
    nci_histogram histogram;
    double last;
    bool rises, names_nodes;
    double nodes, requests, recall; /* from a search's summary, or 0 */
    bool adaptive;                  /* its method */
} nci_degree_list;

/* Refuses what is no degree or no count, naming the line. */
netcentral_status nci_degree_list_add(netcentral_context *ctx, nci_degree_list *list, uint64_t line,
                                      double degree, double count);

/* {"rows": [{"degree": ...}, ...], "summary": {...}}, or an array of such rows or of numbers. */
netcentral_status nci_degree_list_read_json(netcentral_context *ctx, nci_text *text,
                                            nci_degree_list *list);

#endif
