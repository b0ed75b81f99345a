/* The files and tables that the features of a graph's nodes are read from. */
#ifndef NCI_FORMATS_FEATURES_SOURCES_H
#define NCI_FORMATS_FEATURES_SOURCES_H

#include "formats/features/loader.h"
#include "formats/tables/input.h"

typedef struct nci_node_features_config {
    const char *feature_node_column, *feature_ignore, *feature_categories;
    uint64_t feature_first_node;
    int feature_header, merge_lookalikes;
} nci_node_features_config;

/* The name of the first row's node, where no column names it. */
static inline uint64_t nci_first_node(const nci_node_features_config *config) {
    return config->feature_first_node == NETCENTRAL_UNLIMITED ? 0 : config->feature_first_node;
}

/* numpy.c: an array, or else a zip of arrays. */
netcentral_status nci_features_read_numpy(netcentral_context *ctx, nci_feature_loader *loader,
                                          const nci_node_features_config *config,
                                          nci_stream *stream);

enum {
    NCI_ROLE_OPEN,
    NCI_ROLE_NUMBER,
    NCI_ROLE_CATEGORY,
    NCI_ROLE_CHOSEN_CATEGORY, /* by the user, so it is never doubted */
    NCI_ROLE_LEFT_OUT,
    NCI_ROLE_EMPTY /* without a heading, or any value in the first rows */
};

static inline bool nci_is_category(uint8_t role) {
    return role == NCI_ROLE_CATEGORY || role == NCI_ROLE_CHOSEN_CATEGORY;
}

typedef struct nci_feature_table {
    nci_table_input input;
    const nci_node_features_config *config;
    bool of_attributes; /* the user chose each column, and the first has the nodes */

    size_t width;
    uint8_t *roles;
    size_t node, side;   /* or NCI_NO_COLUMN; their role is NCI_ROLE_LEFT_OUT */
    bool header_is_data; /* the first row looked like a header, but is a node's */
} nci_feature_table;

/* table.c: the input is open, but not begun. */
netcentral_status nci_features_read_table(netcentral_context *ctx, nci_feature_loader *loader,
                                          nci_feature_table *table);

/* schema.c: after the last row, drops or refuses what is no category, and names the columns. */
netcentral_status nci_settle_feature_columns(netcentral_context *ctx, nci_feature_loader *loader,
                                             nci_feature_table *table);

/* column_roles.c */
nci_row_judge nci_judge_feature_header;
netcentral_status nci_assign_feature_roles(netcentral_context *ctx, nci_feature_table *table);

/* Empty if the column has none. */
static inline nci_span nci_feature_heading(const nci_feature_table *table, size_t column) {
    return table->header_is_data
               ? (nci_span){"", 0}
               : nci_record_cell(nci_records_header(table->input.records), column);
}

/* For messages: column 3 ("age"). */
enum { NCI_COLUMN_WORDS_SIZE = 160 };
const char *nci_feature_column_words(const nci_feature_table *table, size_t column,
                                     char words[NCI_COLUMN_WORDS_SIZE]);

#endif
