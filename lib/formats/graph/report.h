/* Notes how a file was understood, for netcentral_graph_info. */
#ifndef NCI_FORMATS_GRAPH_REPORT_H
#define NCI_FORMATS_GRAPH_REPORT_H

#include "storage/builder.h"

/* Adds an item to one of the report's lists, which ends in "..." once it is full. */
#define NCI_REPORT_ADD(list, ...) nci_report_add(list, sizeof(list), __VA_ARGS__)
void nci_report_add(char *list, size_t size, const char *format, ...) NCI_PRINTF(3);

/* 0 is none. */
void nci_report_delimiter(nci_report *report, char delimiter);

/* Notes the first edges of a builder whose nodes are settled, in the file's order. */
netcentral_status nci_report_edges(netcentral_context *ctx, const nci_builder *builder,
                                   const nci_numbering *numbering, nci_parts *parts);

#endif
