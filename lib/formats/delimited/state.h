/* What the files of this folder share about a reader of records. */
#ifndef NCI_FORMATS_DELIMITED_STATE_H
#define NCI_FORMATS_DELIMITED_STATE_H

#include "base/number.h"
#include "formats/delimited/header.h"
#include "formats/delimited/kept.h"
#include "table/import.h"

struct nci_records {
    nci_dialect dialect;
    nci_cursor cursor;
    nci_kept_records first, comment;
    nci_sample sample; /* the data among the first rows */
    bool whole_sample;
    nci_span *made_header; /* if it is not a line of the file as that stands */

    nci_text *text;
    netcentral_graph *graph; /* NULL, or the one that has the unquoted names */
    unsigned noticed_names;  /* a bit for each notice that was given */
    bool noticed_comment;

    const netcentral_result *table;
    const char *table_name;
    nci_importer *importer;           /* or NULL */
    netcentral_result *later;         /* its last table, unless that is the first */
    uint64_t rows_before;             /* that one */
    char (*numbers)[NCI_NUMBER_SIZE]; /* by column */
};

/* Trims the unquoted names of the last record, or empties one that is a comment, unless they are
 * names as they stand. A notice tells where that is not certain. */
netcentral_status nci_resolve_unquoted_names(netcentral_context *ctx, struct nci_records *records,
                                             nci_record *row);

#endif
