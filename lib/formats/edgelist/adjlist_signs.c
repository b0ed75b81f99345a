/* Tells lists of neighbours from lists of edges with further columns. Each node has one list, lists
 * differ in length, and their later cells are nodes too. */
#include "formats/edgelist/readers.h"

#include "base/number.h"
#include "formats/delimited/cell_set.h"
#include "formats/delimited/kept.h"
#include "formats/edgelist/columns.h"
#include "os/text.h"

typedef struct signs {
    uint64_t widths; /* a bit for each, but for lone cells at the top or the bottom */
    size_t later,
        known; /* the cells after the second, and those that are also among the first two */
    size_t numbers, cells;
    size_t pairs, lone;  /* rows of two cells, and of one */
    bool integers;       /* all cells are */
    bool repeats_values; /* an unknown later cell stands twice, as the values of an attribute do */
    bool repeats_ends;   /* a row has its second cell twice, as one that names a winner does */
} signs;

static signs gather(const nci_record *rows, size_t count) {
    nci_cell_set names = {0}, values = {0};
    nci_cell_set_add_column(&names, rows, count, 0);
    nci_cell_set_add_column(&names, rows, count, 1);
    signs s = {.integers = true};
    for (size_t i = 0; i < count; i++) {
        if (rows[i].count > 1 || (s.widths && i + 1 < count))
            s.widths |= UINT64_C(1) << rows[i].count % 64;
        s.pairs += rows[i].count == 2;
        s.lone += rows[i].count == 1;
        for (size_t j = 0; j < rows[i].count; j++, s.cells++) {
            const nci_span *cell = &rows[i].cells[j];
            uint64_t value;
            s.integers &= nci_parse_integer(cell->text, cell->length, &value);
            s.numbers += nci_is_number(*cell);
            bool known = nci_cell_set_count(&names, *cell) > 0;
            s.later += j >= 2;
            s.known += j >= 2 && known;
            s.repeats_ends |= j >= 2 && (nci_span_equals(*cell, rows[i].cells[1]));
            if (j >= 2 && !known) {
                s.repeats_values |= nci_cell_set_count(&values, *cell) > 0;
                nci_cell_set_add(&values, cell);
            }
        }
    }
    return s;
}

static bool has_colons(const nci_record *rows, size_t count) {
    for (size_t i = 0; i < count; i++) {
        nci_span first = rows[i].cells[0];
        size_t length = nci_name_before_colon(first);
        bool apart = nci_span_is(nci_record_cell(&rows[i], 1), ":");
        bool repeated = i > 0 && length < first.length &&
                        nci_name_before_colon(rows[0].cells[0]) == length &&
                        memcmp(rows[0].cells[0].text, first.text, length) == 0;
        if (!apart && (length == 0 || (repeated && length + 1 < first.length)))
            return false;
    }
    return count > 0;
}

/* SIF: a node, a relation and the neighbours by it, or else a node alone. */
static bool is_sif(const nci_record *rows, size_t count, signs s) {
    return s.pairs == 0 && s.known > 0 &&
           (s.numbers == 0 || s.numbers + count - s.lone == s.cells) &&
           nci_count_in_column(rows, count, 1, nci_is_number) == 0 &&
           nci_count_shared(rows, count, 1, 0) == 0 &&
           nci_count_distinct(rows, count, 1) < count - s.lone &&
           __builtin_popcountll(s.widths) > 1 && (s.lone > 0 || !s.repeats_values);
}

/* Whether two thirds of the neighbours have lists of their own. The words of names such as "New
 * York" recur too, but seldom all start a row. */
static bool neighbors_have_lists(const nci_record *rows, size_t count) {
    nci_cell_set heads = {0};
    size_t neighbors = 0, listed = 0;
    nci_cell_set_add_column(&heads, rows, count, 0);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 1; j < rows[i].count; j++, neighbors++)
            listed += nci_cell_set_count(&heads, rows[i].cells[j]) > 0;
    return 3 * listed >= 2 * neighbors;
}

/* `gephi` is whether the rows have semicolons between their cells, and none after them. */
static const nci_reader *judge(const nci_record *rows, size_t count, char delimiter, bool gephi) {
    if (has_colons(rows, count))
        return &nci_adjlist_reader;
    size_t widest = 0, narrowest = SIZE_MAX;
    for (size_t i = 0; i < count; i++) {
        widest = NCI_MAX(widest, rows[i].count);
        narrowest = NCI_MIN(narrowest, rows[i].count);
    }
    if (count < 2 || widest < 3 || (widest == narrowest && !gephi))
        return NULL;
    signs s = gather(rows, count);
    int widths = __builtin_popcountll(s.widths);
    if (is_sif(rows, count, s))
        return &nci_sif_reader;
    if (s.repeats_ends)
        return NULL;
    bool one_list_each = nci_count_distinct(rows, count, 0) == count;
    bool recur = 2 * s.known >= s.later;
    if (s.integers) /* two or three integers a row are edges with optional weights */
        return one_list_each && widths > 1 && (widest > 3 || s.lone > 0) && (recur || widths > 3)
                   ? &nci_adjlist_reader
                   : NULL;
    if (s.numbers > 0)
        return NULL;
    if (delimiter == ' ' || delimiter == ',')
        recur = neighbors_have_lists(rows, count);
    bool lists = widths > 1 ? (recur && (one_list_each || gephi)) ||
                                  (one_list_each && widths > 4) || (gephi && !s.repeats_values)
                            : gephi && recur && nci_count_shared(rows, count, 1, 0) > 0;
    return lists ? &nci_adjlist_reader : NULL;
}

static bool has_header(const nci_record *rows, size_t count) {
    for (; count > 0 && rows->count == 1; count--) /* titles */
        rows++;
    if (count == 0)
        return false;
    nci_sample below = {.rows = rows + 1,
                        .count = count - 1,
                        .width = rows[0].count,
                        .header_words = nci_edge_header_words};
    return nci_names_columns(&below, rows) || nci_judge_edge_header(&below, rows) == NCI_ROW_HEADER;
}

/* An option about columns says that the rows have columns. */
static bool leaves_doubt(const nci_open_config *config) {
    return nci_format_is(config, "auto") && !config->source && !config->target && !config->weight &&
           !config->relation && config->weighted != 1 && config->table.header != 1 &&
           config->table.skip == 0 && !config->table.delimiter;
}

netcentral_status nci_find_neighbor_lists(netcentral_context *ctx, const nci_reading *reading,
                                          const nci_reader **reader) {
    *reader = NULL;
    if (!leaves_doubt(reading->config))
        return NETCENTRAL_OK;
    nci_cursor cursor = {0};
    NCI_TRY(nci_cursor_fill(ctx, reading->text, NCI_HEAD_SIZE, &cursor));
    nci_span head = cursor.rest;
    nci_dialect dialect = {.comments = "#%"};
    dialect.delimiter = nci_find_list_delimiter(&dialect, head, false);
    bool gephi = dialect.delimiter == ';' && !nci_memmem(head.text, head.length, ";\n", 2);
    nci_kept_records kept = {0};
    netcentral_status status = nci_kept_records_read(ctx, &dialect, &cursor, &kept);
    if (status == NETCENTRAL_OK)
        *reader = judge(kept.rows, kept.count, dialect.delimiter, gephi);
    if (*reader && has_header(kept.rows, kept.count))
        *reader = NULL;
    nci_kept_records_free(&kept);
    nci_cursor_free(&cursor);
    if (*reader)
        nci_notice(ctx,
                   "%s: read each row as a node%s and its neighbours; `source` and `target` make "
                   "it a list of edges",
                   nci_text_name(reading->text), *reader == &nci_sif_reader ? ", a relation" : "");
    return status;
}
