/* A list of nodes while it is read: first with the names that were written, then with ids. */
#ifndef NCI_FORMATS_TABLES_NODE_LIST_H
#define NCI_FORMATS_TABLES_NODE_LIST_H

#include "formats/tables/unknown.h"

#define NCI_LIST_HEADINGS "node|nodeid|id|name|vertex|seed"
#define NCI_QUERY_HEADINGS "query|query_id|qid|question|question_id|seed_set"

/* Besides "weight" and "score", which come first. */
#define NCI_WEIGHT_HEADINGS                                                                        \
    "weights|personalization|probability|prob|proportion|share|count|counts|frequency|freq|"       \
    "value|values"

/* These mark a saved result, whose numbers are no weights. */
#define NCI_RESULT_HEADINGS "degree|visits|walker|change|confidence"

typedef struct nci_nodes_config {
    const char *node_column, *node_weight_column;
    int merge_lookalikes, skip_unknown;
} nci_nodes_config;

typedef struct nci_listed_node {
    uint64_t id, line;
    double weight;
    uint32_t query;
    bool unknown; /* only queries and edges keep such rows */
} nci_listed_node;

typedef struct nci_node_list {
    nci_nodes_config config;
    nci_table_input *input;
    bool of_queries; /* each row also names the query that it belongs to */
    bool may_be_empty;
    bool may_have_edges, of_edges; /* the rows are then the two ends of each edge in turn */
    bool weighted, scored;         /* scores are weights that also set the order */
    bool has_ids;                  /* so that no name is kept */
    bool declared;                 /* a heading or the user says that the column has nodes */
    bool may_have_header;          /* the first row is a file's, and has no weight */

    nci_listed_node *rows;
    size_t count, capacity;
    nci_texts names; /* by row; see nci_append_name */
    nci_texts queries;
    nci_text_index query_index;
    nci_skipped skipped;
} nci_node_list;

typedef struct nci_node_row {
    uint64_t line;
    nci_span name, side;
    double weight;
    nci_span query;
} nci_node_row;

/* The names of queries often have one, and headings seldom. */
static inline bool nci_has_digit(nci_span cell) {
    for (size_t i = 0; i < cell.length; i++)
        if (nci_is_digit(cell.text[i]))
            return true;
    return false;
}

void nci_notice_header(netcentral_context *ctx, nci_origin origin, uint64_t line, nci_span name);
netcentral_status nci_node_list_add(netcentral_context *ctx, nci_node_list *list, nci_node_row row);
void nci_notice_unused_numbers(netcentral_context *ctx, const nci_node_list *list,
                               nci_span heading);

netcentral_status nci_node_list_read_columns(netcentral_context *ctx, nci_node_list *list);
netcentral_status nci_node_list_read_json(netcentral_context *ctx, nci_node_list *list);

netcentral_status nci_node_list_add_edge(netcentral_context *ctx, nci_node_list *list,
                                         nci_node_row ends[2]);
netcentral_status nci_node_list_read_edges(netcentral_context *ctx, nci_node_list *list);
netcentral_status nci_tabulate_edges(netcentral_context *ctx, const nci_node_list *list,
                                     netcentral_result **output);

/* As nci_locate, and it names the row's query if there are queries. */
netcentral_status nci_locate_query(netcentral_context *ctx, netcentral_status status,
                                   const nci_node_list *list, nci_listed_node row);
netcentral_status nci_tabulate_queries(netcentral_context *ctx, const nci_node_list *list,
                                       netcentral_result **result);

#endif
