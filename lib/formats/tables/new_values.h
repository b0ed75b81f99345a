/* A file of nodes, or of edges, and their attributes, as changes to a graph. */
#ifndef NCI_FORMATS_TABLES_NEW_VALUES_H
#define NCI_FORMATS_TABLES_NEW_VALUES_H

#include <netcentral/update.h>

/* Adds the nodes that the graph lacks, and sets the values in the cells that are not empty. */
netcentral_status nci_read_new_values(netcentral_context *ctx, const char *path,
                                      netcentral_changes *changes);

#endif
