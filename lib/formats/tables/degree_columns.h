/* Which columns of a table have degrees, and which their counts or nodes. */
#ifndef NCI_FORMATS_TABLES_DEGREE_COLUMNS_H
#define NCI_FORMATS_TABLES_DEGREE_COLUMNS_H

#include "formats/delimited/records.h"

#define NCI_DEGREE_HEADINGS "degree|degrees|indegree|outdegree|deg|value|values|k"
#define NCI_COUNT_HEADINGS "count|counts|frequency|freq|nodes"
#define NCI_OWNER_HEADINGS "node|id|nodeid|vertex|name|label"

typedef struct nci_degrees_config {
    const char *degree_column, *count_column;
    nci_records_config table;
} nci_degrees_config;

/* What the numbers of two columns are left to tell. */
typedef enum nci_doubt {
    NCI_NO_DOUBT,
    NCI_WHICH_IS_DEGREE, /* degrees and counts, or nodes and degrees */
    NCI_INDEX_IS_DEGREE, /* the same, but the first is an index of pandas, which seldom means much
                          */
    NCI_OTHER_IS_COUNT   /* a heading names the degrees */
} nci_doubt;

typedef struct nci_degree_layout {
    size_t degree, count, node;
    bool single_row; /* whose cells are all degrees */
    nci_doubt doubt; /* if there is any, `degree` and `count` are as in a histogram */
} nci_degree_layout;

netcentral_status nci_find_degree_columns(netcentral_context *ctx, const nci_records *records,
                                          const nci_degrees_config *config,
                                          nci_degree_layout *columns);
void nci_notice_uncounted(netcentral_context *ctx, nci_origin origin);

#endif
