#include "formats/delimited/kept.h"

#include "base/memory.h"

netcentral_status nci_kept_records_add(netcentral_context *ctx, nci_kept_records *kept,
                                       nci_record row) {
    NCI_TRY(NCI_RESERVE(ctx, kept->rows, kept->capacity, kept->count + 1));
    for (size_t i = 0; i < row.count; i++)
        NCI_TRY(nci_texts_append(ctx, &kept->texts, row.cells[i].text, row.cells[i].length));
    kept->rows[kept->count++] = row;
    return NETCENTRAL_OK;
}

netcentral_status nci_kept_records_finish(netcentral_context *ctx, nci_kept_records *kept) {
    nci_span *cell = kept->cells = NCI_NEW(ctx, nci_span, kept->texts.count);
    if (!cell)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < kept->texts.count; i++)
        cell[i].text = nci_texts_get(&kept->texts, i, &cell[i].length);
    for (size_t i = 0; i < kept->count; cell += kept->rows[i++].count)
        kept->rows[i].cells = cell;
    return NETCENTRAL_OK;
}

netcentral_status nci_kept_records_read(netcentral_context *ctx, const nci_dialect *dialect,
                                        nci_cursor *cursor, nci_kept_records *kept) {
    for (nci_record row; kept->count < NCI_MAX_SAMPLE;) {
        netcentral_status status = nci_cursor_next(ctx, dialect, cursor, &row);
        if (status == NETCENTRAL_ERROR_MEMORY)
            return status;
        if (status != NETCENTRAL_OK || !row.cells)
            break;
        NCI_TRY(nci_kept_records_add(ctx, kept, row));
    }
    return nci_kept_records_finish(ctx, kept);
}

void nci_kept_records_free(nci_kept_records *kept) {
    nci_texts_free(&kept->texts);
    nci_free(kept->cells);
    nci_free(kept->rows);
    *kept = (nci_kept_records){0};
}
