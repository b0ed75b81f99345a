/* A list of edges on its way into the builder, a block of rows at a time. */
#ifndef NCI_FORMATS_EDGELIST_LIST_H
#define NCI_FORMATS_EDGELIST_LIST_H

#include "formats/edgelist/columns.h"

/* Rows that are kept as they are, though they may be unintended, and rows that are skipped. */
enum {
    NCI_ODD_WORD, /* a name that is not an integer */
    NCI_ODD_SPACES,
    NCI_ODD_NUMBER,
    NCI_ODD_MARK,
    NCI_ODD_WIDTH,
    NCI_NO_END,
    NCI_NO_WEIGHT,
    NCI_ODDITIES
};

typedef struct nci_oddity {
    uint64_t count, line; /* the line of the first */
} nci_oddity;

/* The edges of some whole rows. Zeroed, it is empty; it is used again and again. */
typedef struct nci_chunk {
    nci_cursor cursor;        /* of a table's rows, it only counts them */
    netcentral_status status; /* of a malformed row, which cursor.lines then names */
    char message[NCI_MESSAGE_SIZE];

    size_t count, capacity;
    nci_edge *ends;  /* integer names; NCI_NONE stands for the next of `names` */
    nci_texts names; /* all other names, in order */
    nci_texts relations;
    double *weights;
    uint8_t *types;  /* each an nci_edge_type */
    nci_edge *known; /* the builder's numbers for the ends, or NCI_NONE */

    nci_oddity oddities[NCI_ODDITIES];
    nci_relation_tally tally;
    bool has_keyed_weights, has_extra_cells, has_respelled_names;
} nci_chunk;

/* Zero it, and set the first group of fields. Free it whatever happens. */
typedef struct nci_list {
    nci_reading *reading;
    nci_records *records;
    nci_preamble preamble;

    nci_dialect dialect;
    nci_columns columns;
    double missing_weight; /* as the option says; NaN skips the row */
    nci_chunk *chunks;
    size_t chunk_limit, chunk_count;
    uint64_t edges, lines, skipped_lines; /* so far */
    nci_oddity oddities[NCI_ODDITIES];
    bool respelled;
} nci_list;

/* list.c. Chooses the columns, and makes so many chunks at most. */
netcentral_status nci_list_begin(netcentral_context *ctx, nci_list *list, size_t most_chunks);

/* Has threads fill `chunk_count` chunks, which are given empty, and then adds their edges. */
typedef netcentral_status nci_chunk_filler(netcentral_context *ctx, const nci_list *list,
                                           const void *source, nci_chunk *chunk);
netcentral_status nci_list_add_block(netcentral_context *ctx, nci_list *list,
                                     nci_chunk_filler *fill, const void *source);

/* Gives the notices, and notes what was skipped. */
netcentral_status nci_list_end(netcentral_context *ctx, const nci_list *list);
void nci_list_free(nci_list *list);

/* row.c. Makes room for some more edges; and takes one row into that room. */
netcentral_status nci_chunk_reserve(netcentral_context *ctx, nci_chunk *chunk, size_t more);
netcentral_status nci_chunk_take_row(netcentral_context *ctx, const nci_list *list,
                                     nci_chunk *chunk, const nci_record *row);

/* lines.c: takes the lines of chunk->cursor.rest. */
nci_chunk_filler nci_chunk_take_lines;

#endif
