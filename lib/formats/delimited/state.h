/* What the files of this folder share about a reader of records. */
#ifndef NCI_FORMATS_DELIMITED_STATE_H
#define NCI_FORMATS_DELIMITED_STATE_H

#include "base/number.h"
#include "base/texts.h"
#include "formats/delimited/dialect.h"
#include "formats/delimited/header.h"

enum { NCI_HEAD_SIZE = 1 << 16, NCI_MAX_SAMPLE = 1000 };

/* Records that outlive the text they came from. */
typedef struct nci_kept_records {
    nci_texts texts;
    nci_span *cells;
    nci_record *rows;
    size_t count, capacity;
} nci_kept_records;

/* The copies get their cells from nci_kept_records_finish. */
netcentral_status nci_kept_records_add(netcentral_context *ctx, nci_kept_records *kept,
                                       nci_record row);
netcentral_status nci_kept_records_finish(netcentral_context *ctx, nci_kept_records *kept);
void nci_kept_records_free(nci_kept_records *kept);

struct nci_records {
    nci_dialect dialect;
    nci_cursor cursor;
    nci_kept_records first, comment;
    nci_sample sample;     /* the data among the first rows */
    nci_span *made_header; /* if it is not a line of the file as that stands */

    nci_text *text;
    netcentral_graph *graph; /* NULL, or the one that has the unquoted names */
    unsigned noticed_names;  /* a bit for each notice that was given */
    bool noticed_comment;

    const netcentral_result *table;
    const char *table_name;
    char (*numbers)[NCI_NUMBER_SIZE]; /* by column */
};

/* Trims the unquoted names of the last record, or empties one that is a comment, unless they are
 * names as they stand. A notice tells where that is not certain. */
netcentral_status nci_resolve_unquoted_names(netcentral_context *ctx, struct nci_records *records,
                                             nci_record *row);

#endif
