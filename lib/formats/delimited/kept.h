/* Records that outlive the text they came from. */
#ifndef NCI_FORMATS_DELIMITED_KEPT_H
#define NCI_FORMATS_DELIMITED_KEPT_H

#include "base/texts.h"
#include "formats/delimited/dialect.h"

enum { NCI_HEAD_SIZE = 1 << 16, NCI_MAX_SAMPLE = 1000 };

/* Zeroed, there are none. */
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

/* Keeps and finishes a sample of the cursor's rows. A malformed row ends it; that is refused when
 * its turn comes. */
netcentral_status nci_kept_records_read(netcentral_context *ctx, const nci_dialect *dialect,
                                        nci_cursor *cursor, nci_kept_records *kept);
void nci_kept_records_free(nci_kept_records *kept);

#endif
