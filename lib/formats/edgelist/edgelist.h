/* The readers of lists of edges, in all their dialects. */
#ifndef NCI_FORMATS_EDGELIST_EDGELIST_H
#define NCI_FORMATS_EDGELIST_EDGELIST_H

#include "formats/delimited/records.h"
#include "formats/graph/reader.h"

/* Ends with NULL. The first takes any text that no other reader claims. */
extern const nci_reader *const nci_edge_list_readers[];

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
    size_t type;            /* Gephi's "Directed" or "Undirected" */
    const char *weight_key; /* set if a row may end in a dictionary, as NetworkX writes */
    bool optional_weight;   /* a row without one weighs 1 */
    bool any_width;         /* rows may differ in their number of cells */
    bool any_type;          /* a cell in that column may be no direction */
    bool exponents;         /* 1e+05 is the node 100000 */
    bool fractions;         /* and 7.0 the node 7 */
    nci_claims claims;
    char values[96]; /* what claims.values points to */
} nci_columns;

extern const char nci_edge_header_words[];

/* A table of numbers without a header that is wider than this is no list of edges. */
enum { NCI_WIDEST_LIST = 16 };

/* Finds two columns that a header names as a pair, such as "node1" and "node2". */
bool nci_find_paired_columns(const nci_record *header, size_t *source, size_t *target);

/* Whether rows without a header are "source relation target". */
bool nci_rows_are_triples(const nci_record *rows, size_t count);

netcentral_status nci_choose_columns(netcentral_context *ctx, const nci_records *records,
                                     const nci_open_config *config, const nci_preamble *preamble,
                                     nci_columns *columns);

/* A table that is an adjacency matrix: whether it leaves no doubt, and its reader. */
bool nci_records_is_matrix(const nci_records *records);
netcentral_status nci_read_text_matrix(netcentral_context *ctx, nci_reading *reading,
                                       nci_records *records);

/* A line for each node: its name, then those of its neighbours. */
extern const nci_reader nci_adjlist_reader;

/* Names that are kept as they are, though they may be unintended. */
enum { NCI_ODD_SPACES, NCI_ODD_NUMBER, NCI_ODD_ERROR, NCI_ODDITIES };

/* The edges of some whole lines. Zeroed, it is empty; it is used again and again. */
typedef struct nci_chunk {
    nci_cursor cursor;
    netcentral_status status; /* of a malformed row, which cursor.lines then names */
    char message[NCI_MESSAGE_SIZE];

    size_t count, capacity;
    nci_edge *ends;  /* integer names; NCI_NONE stands for the next of `names` */
    nci_texts names; /* all other names, in order */
    double *weights;
    uint8_t *types;  /* each an nci_edge_type */
    nci_edge *known; /* the builder's numbers for the ends, or NCI_NONE */

    uint64_t words, word_line;        /* the names that are not integers, and where the first is */
    uint64_t odd_lines[NCI_ODDITIES]; /* of the first name of each kind, or 0 */
    bool has_keyed_weights, has_extra_cells, has_respelled_names;
} nci_chunk;

/* Parses chunk->cursor.rest. Fails only for lack of memory. */
netcentral_status nci_chunk_parse(netcentral_context *ctx, const nci_dialect *dialect,
                                  const nci_columns *columns, nci_chunk *chunk);
void nci_chunk_free(nci_chunk *chunk);

/* Whether a cell is a whole number written as a real one, such as 7.0 or 1e+05. */
bool nci_parse_whole_real(nci_span cell, uint64_t *value);
bool nci_has_exponent(nci_span cell);
bool nci_is_dictionary(nci_span cell);

#endif
