/* What a job takes a table for. A file and a table get their meaning from the same code. */
#ifndef NCI_FORMATS_TABLES_ROLES_H
#define NCI_FORMATS_TABLES_ROLES_H

#include "base/context.h"

typedef enum nci_role {
    NCI_ROLE_NODES,
    NCI_ROLE_LABELS,
    NCI_ROLE_DEGREES,
    NCI_ROLE_SIZES,
    NCI_ROLE_EXCLUSIONS, /* nodes, of which there may be none */
    NCI_ROLE_RANKING,    /* nodes, or edges as "source" and "target"; it needs the graph */
    NCI_ROLE_QUERIES     /* see NCI_QUERIES; they need the graph */
} nci_role;

/* Gives any table the columns that netcentral_nodes_read, netcentral_labels_read,
 * netcentral_degrees_read or netcentral_labels_read_sizes returns, under that call's options. Only
 * a column of NETCENTRAL_TYPE_NODE holds ids; text and other numbers are names. A table that has
 * that form already is retained.
 *
 * Labels need the graph. Without one, the names in a list of nodes stay text, and its ids ids. */
netcentral_status nci_table_interpret(netcentral_context *ctx, netcentral_graph *graph,
                                      const netcentral_result *table, nci_role role,
                                      const netcentral_options *options, netcentral_result **out);

/* The same for a file. */
netcentral_status nci_table_read(netcentral_context *ctx, netcentral_graph *graph, const char *path,
                                 nci_role role, const netcentral_options *options,
                                 netcentral_result **out);

/* A notice if two sets of labels, such as the known and the true ones, spell a class differently.
 */
netcentral_status nci_compare_class_spellings(netcentral_context *ctx, const netcentral_result *a,
                                              const netcentral_result *b);

#endif
