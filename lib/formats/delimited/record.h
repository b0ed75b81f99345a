/* One record of delimited text, and the settings for reading such text. */
#ifndef NCI_FORMATS_DELIMITED_RECORD_H
#define NCI_FORMATS_DELIMITED_RECORD_H

#include "base/options.h"
#include "formats/text/text.h"

#define NCI_NO_COLUMN SIZE_MAX

enum { NCI_DECIMAL_AUTO, NCI_DECIMAL_POINT, NCI_DECIMAL_COMMA };

typedef struct nci_record {
    const nci_span *cells; /* NULL at the end of the records */
    size_t count;          /* without empty cells at its end; rows may differ */
    uint64_t line;
} nci_record;

/* What a row is that stands above others, and has no known heading. */
typedef enum nci_row_kind {
    NCI_ROW_DATA,
    NCI_ROW_MAYBE_DATA,
    NCI_ROW_MAYBE_HEADER,
    NCI_ROW_HEADER
} nci_row_kind;
struct nci_sample;
typedef nci_row_kind nci_row_judge(const struct nci_sample *below, const nci_record *row);

/* What a user can choose. Take it into an option table with NCI_OPTION_GROUP, and zero it first:
 * nci_options_read leaves the fields that are no options as they are. */
typedef struct nci_records_config {
    const char *encoding;
    const char *delimiter;
    const char *comments;
    int header;
    int decimal;
    uint64_t skip;
    int merge_lookalikes;
    nci_row_judge *judge; /* no option: NULL, or what knows more of such a table */
    bool long_lines;      /* no option: a row may pass the limit of a token, though no cell may */
    bool exact_quotes;    /* no option: blanks at the ends of a quoted cell are part of it */
    bool of_results; /* no option: under a result's header, a name may lack the quotes it needs */
    netcentral_graph *graph; /* no option: NULL, or the one that has those names */
} nci_records_config;

/* The cell of a column; an empty one past the row's end. */
static inline nci_span nci_record_cell(const nci_record *row, size_t column) {
    return column < row->count ? row->cells[column] : (nci_span){"", 0};
}

/* For messages: where records come from, and what counts them. */
typedef struct nci_origin {
    const char *name, *unit;
} nci_origin;

/* Without text, it is a table. */
static inline nci_origin nci_origin_of(const nci_text *text) {
    return text ? (nci_origin){nci_text_name(text), "line"} : (nci_origin){"the table", "row"};
}

/* Unless the status is NETCENTRAL_OK, puts the place before the message. Returns the status. */
static inline netcentral_status nci_locate(netcentral_context *ctx, netcentral_status status,
                                           nci_origin origin, uint64_t number) {
    if (status != NETCENTRAL_OK)
        nci_set_message(ctx, "%s, %s %" PRIu64 ": %s", origin.name, origin.unit, number,
                        ctx->message);
    return status;
}

#define nci_fail_at(ctx, origin, number, ...)                                                      \
    nci_locate(ctx, nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, __VA_ARGS__), origin, number)

#endif
