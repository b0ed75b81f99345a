#include "formats/tables/degree_columns.h"

static size_t count_words(const nci_records *records, size_t column) {
    size_t count, words = 0;
    const nci_record *rows = nci_records_sample(records, &count);
    for (size_t i = 0; i < count; i++)
        words += !nci_is_number(nci_record_cell(&rows[i], column));
    return words;
}

/* One word among numbers is rather a total or a mistake. */
static bool has_names(const nci_records *records, size_t column) {
    size_t count, words = count_words(records, column);
    nci_records_sample(records, &count);
    return words > 2 || 2 * words > count;
}

/* The number of columns that have no role yet, and the first two. */
static size_t list_unused(const nci_records *records, const nci_degree_layout *columns,
                          size_t unused[2]) {
    size_t count = 0;
    unused[0] = unused[1] = NCI_NO_COLUMN;
    for (size_t column = 0; column < nci_records_width(records); column++) {
        if (column == columns->node || column == columns->count || column == columns->degree ||
            nci_records_is_filler(records, column))
            continue;
        if (count < 2)
            unused[count] = column;
        count++;
    }
    return count;
}

static void take_pair(netcentral_context *ctx, const nci_records *records, size_t first,
                      size_t second, nci_degree_layout *columns) {
    size_t rows;
    nci_span name = nci_record_cell(nci_records_sample(records, &rows), first);
    bool named = has_names(records, first);
    columns->degree = named ? second : first;
    columns->count = named ? NCI_NO_COLUMN : second;
    columns->doubt = named ? NCI_NO_DOUBT : NCI_WHICH_IS_DEGREE;
    /* Such as "1-10" and "(0, 10]". */
    if (named && name.length > 0 && strchr("0123456789([<", name.text[0]))
        nci_notice(
            ctx,
            "%s: \"%.*s\" is taken for a node, and column %zu for degrees; ranges of degrees "
            "cannot be read",
            nci_records_origin(records).name, NCI_SHOW(name), second + 1);
}

/* Without a heading for degrees, one column is degrees, and two are left to their numbers. */
static netcentral_status guess_columns(netcentral_context *ctx, const nci_records *records,
                                       bool counts_chosen, nci_degree_layout *columns) {
    size_t unused[2], count = list_unused(records, columns, unused), rows;
    const nci_record *header = nci_records_header(records);
    nci_records_sample(records, &rows);
    bool counted = columns->count != NCI_NO_COLUMN;
    bool plain = columns->node == NCI_NO_COLUMN && !counted;
    bool indexed = header->count == 2 && nci_records_is_filler(records, 0);
    columns->single_row = plain && count > 2 && rows == 1 && header->count == 0;
    columns->degree = unused[0];
    if (rows == 0 || columns->single_row || (count == 1 && counts_chosen))
        return NETCENTRAL_OK;
    if (counted && (count == 1 || indexed)) {
        take_pair(ctx, records, indexed ? 0 : unused[0], columns->count, columns);
    } else if (counted && count == 0 && !counts_chosen) {
        *columns =
            (nci_degree_layout){columns->count, NCI_NO_COLUMN, NCI_NO_COLUMN, false, NCI_NO_DOUBT};
    } else if (indexed && plain && nci_span_is(header->cells[1], "0")) {
        *columns = (nci_degree_layout){0, 1, NCI_NO_COLUMN, false, NCI_INDEX_IS_DEGREE};
    } else if (count == 2 && plain && nci_records_find(records, "target|to") == NCI_NO_COLUMN) {
        take_pair(ctx, records, unused[0], unused[1], columns);
    } else if (count != 1) {
        return nci_fail(
            ctx, NETCENTRAL_ERROR_FORMAT,
            "%s is no list of degrees or of `degree count` lines; choose a `degree_column`",
            nci_records_origin(records).name);
    }
    return NETCENTRAL_OK;
}

void nci_notice_uncounted(netcentral_context *ctx, nci_origin origin) {
    nci_notice(ctx, "%s: each row counts once, as no `count_column` is named", origin.name);
}

netcentral_status nci_find_degree_columns(netcentral_context *ctx, const nci_records *records,
                                          const nci_degrees_config *config,
                                          nci_degree_layout *columns) {
    *columns =
        (nci_degree_layout){nci_records_find(records, NCI_DEGREE_HEADINGS),
                            nci_records_find(records, NCI_COUNT_HEADINGS),
                            nci_records_find(records, NCI_OWNER_HEADINGS), false, NCI_NO_DOUBT};
    if (config->degree_column)
        NCI_TRY(nci_records_column(ctx, records, "degree_column", config->degree_column,
                                   &columns->degree));
    if (columns->count == columns->degree || columns->node != NCI_NO_COLUMN)
        columns->count = NCI_NO_COLUMN;
    if (config->count_column)
        NCI_TRY(nci_records_column(ctx, records, "count_column", config->count_column,
                                   &columns->count));
    if (columns->degree == NCI_NO_COLUMN)
        return guess_columns(ctx, records, config->count_column != NULL, columns);
    if (config->degree_column || columns->count != NCI_NO_COLUMN || columns->node != NCI_NO_COLUMN)
        return NETCENTRAL_OK;

    size_t unused[2], count = list_unused(records, columns, unused);
    if (count == 1 && count_words(records, unused[0]) == 0 && unused[0] > columns->degree) {
        columns->count = unused[0];
        columns->doubt = NCI_OTHER_IS_COUNT;
    } else if (count > 1 || (count == 1 && !has_names(records, unused[0]))) {
        nci_notice_uncounted(ctx, nci_records_origin(records));
    }
    return NETCENTRAL_OK;
}
