/* What the readers of node lists collect. */
#ifndef NCI_FORMATS_TABLES_NODE_LIST_H
#define NCI_FORMATS_TABLES_NODE_LIST_H

#include "base/texts.h"
#include "formats/tables/input.h"
#include "table/ranking.h"

/* What the column of nodes may be called. */
#define NCI_NODE_WORDS "node|nodeid|id|name|vertex|seed"

typedef struct nci_node_list {
    nci_table_input *input;  /* without a graph, the names are kept */
    size_t column;           /* of the nodes, in its records */
    const char *node_column; /* the user's choice, or NULL */
    bool weighted, scored;   /* scores are weights that also set the order */

    nci_ranked *rows; /* a node and its weight */
    size_t count, capacity;
    nci_texts names; /* by row, if they are kept */
} nci_node_list;

typedef struct nci_node_row {
    uint64_t line;
    nci_span name, side;
    double weight;
} nci_node_row;

/* Refuses a name that the graph lacks, naming the line. */
netcentral_status nci_node_list_add(netcentral_context *ctx, nci_node_list *list, nci_node_row row);

netcentral_status nci_node_list_tabulate(netcentral_context *ctx, const nci_node_list *list,
                                         netcentral_result **output);

/* A list of changes also has rows for the nodes that left it, which are skipped. */
netcentral_status nci_node_list_read_json(netcentral_context *ctx, nci_node_list *list);

#endif
