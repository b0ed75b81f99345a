/* What the columns of a list of edges mean, in text and in tables. */
#ifndef NCI_FORMATS_EDGELIST_COLUMNS_H
#define NCI_FORMATS_EDGELIST_COLUMNS_H

#include "formats/delimited/header.h"
#include "formats/graph/reader.h"

/* What the comments at the top of a list say. */
typedef struct nci_preamble {
    nci_claims claims; /* `weighted` is about column 3 */
    bool stated;       /* they say that this is a graph */
    bool konect;       /* columns past the second are optional */
    uint64_t records;  /* the number of edges that they state, or 0 */
} nci_preamble;

nci_preamble nci_read_preamble(nci_span head);

/* Which cell of a row means what. An absent column is NCI_NO_COLUMN. */
typedef struct nci_columns {
    size_t source, target, weight;
    size_t type; /* Gephi's "Directed" or "Undirected" */
    size_t relation;
    const char *weight_key; /* set if a row may end in a dictionary, as NetworkX writes */
    bool optional_weight;   /* a row without one weighs 1 */
    bool any_width;         /* rows may differ in their number of cells */
    bool any_type;          /* a cell in that column may be no direction */
    bool boolean_type;      /* or it says whether the edge is directed */
    bool numeric_ends[2];   /* so that a mark for a missing value is no name there */
    bool exponents;         /* 1e+05 is the node 100000 */
    bool fractions;         /* and 7.0 the node 7 */
    nci_claims claims;
    char values[96]; /* what claims.values points to */
} nci_columns;

/* A table of numbers without a header that is wider than this is no list of edges. */
enum { NCI_WIDEST_LIST = 16 };

netcentral_status nci_choose_columns(netcentral_context *ctx, const nci_records *records,
                                     const nci_open_config *config, const nci_preamble *preamble,
                                     nci_columns *columns);

/* Notes the dialect and each column's role for netcentral_graph_info. A matrix has no columns. */
void nci_report_columns(const nci_records *records, const nci_columns *columns, nci_report *report);

/* For nci_records_from_text. */
extern const char nci_edge_header_words[];
nci_row_judge nci_judge_edge_header;

/* What a cell of the column `type` says. */
nci_edge_type nci_edge_type_of(nci_span cell, bool boolean);

/* Whether a cell is a whole number written as a real one, such as 7.0 or 1e+05. */
bool nci_parse_whole_real(nci_span cell, uint64_t *value);
bool nci_has_exponent(nci_span cell);
bool nci_is_dictionary(nci_span cell);

#endif
