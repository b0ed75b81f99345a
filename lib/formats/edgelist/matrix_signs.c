/* Tells a matrix from a list of edges, and finds how it is laid out. */
#include "formats/edgelist/matrix.h"

#include "base/number.h"
#include "formats/edgelist/chooser.h"

/* The entries of a sample, from its column `first` on. */
typedef struct entries {
    const nci_record *rows;
    size_t count, first, order;
    size_t zeros, ones, leading_zeros; /* the last counts the rows that start with two */
    bool numeric;
    bool fractional; /* in the first two columns, which therefore hold no ids */
} entries;

static double entry(const entries *e, size_t row, size_t column) {
    nci_span cell = nci_record_cell(&e->rows[row], e->first + column);
    double value = 0;
    if (nci_span_is(cell, "true|false"))
        return nci_lower(cell.text[0]) == 't';
    if (cell.length > 0 && !nci_is_missing_mark(cell) &&
        !nci_parse_real(cell.text, cell.length, &value))
        return nci_is_number(cell) ? 0.5 : NAN; /* its decimal mark is not known yet */
    return value;
}

static entries count_entries(const nci_record *rows, size_t count, size_t first, size_t width) {
    entries e = {rows, count, first, width - first, .numeric = count > 0 && width > first};
    for (size_t i = 0; i < count && e.numeric; i++) {
        for (size_t j = 0; j < e.order && e.numeric; j++) {
            double value = entry(&e, i, j);
            e.numeric = !isnan(value);
            e.zeros += value == 0;
            e.ones += value == 1;
            e.fractional |= j < 2 && value != floor(value);
        }
        e.leading_zeros += entry(&e, i, 0) == 0 && entry(&e, i, 1) == 0;
    }
    return e;
}

static bool is_binary(const entries *e) {
    return e->numeric && e->zeros + e->ones == e->count * e->order;
}

static bool is_sparse(const entries *e) {
    return e->numeric && 3 * e->zeros >= e->count * e->order;
}

/* Each of these two is about the square that the first rows have. */
static bool has_zero_diagonal(const entries *e) {
    for (size_t i = 0; i < NCI_MIN(e->count, e->order); i++)
        if (entry(e, i, i) != 0)
            return false;
    return true;
}

static bool is_symmetric(const entries *e) {
    for (size_t i = 0; i < NCI_MIN(e->count, e->order); i++)
        for (size_t j = 0; j < i; j++)
            if (entry(e, i, j) != entry(e, j, i))
                return false;
    return true;
}

/* Without names for the rows. Three columns of 0 and 1 may also be the arcs between two nodes, of
 * which there are four. */
static bool is_bare_matrix(const entries *e) {
    if (!e->numeric || e->order < 3 || e->count < 3)
        return false;
    if (e->count == e->order && (is_binary(e) || e->fractional || has_zero_diagonal(e) ||
                                 (e->order > 3 && is_symmetric(e))))
        return true;
    if (is_binary(e))
        return e->order > 3 || e->count > 4;
    return e->order > 3 && is_sparse(e) && !e->fractional && e->leading_zeros > 1 &&
           10 * e->leading_zeros >= e->count;
}

bool nci_counts_columns(const nci_record *row) {
    uint64_t start = row->count > 0 && nci_span_is(row->cells[0], "1"), value;
    for (size_t i = 0; i < row->count; i++)
        if (!nci_parse_plain_integer(row->cells[i].text, row->cells[i].length, &value) ||
            value != start + i)
            return false;
    return true;
}

bool nci_numbers_matrix_columns(const nci_record *row, const nci_sample *below) {
    if (row->count > 3 && row->cells[0].length == 0 && nci_is_number(row->cells[1])) {
        entries e = count_entries(below->rows, below->count, 1, row->count);
        return is_sparse(&e) && below->rows[0].cells[0].length > 0;
    }
    if (row->count < 3 || row->count != below->width || !nci_counts_columns(row))
        return false;
    entries e = count_entries(below->rows, below->count, 0, below->width);
    return is_bare_matrix(&e) && (is_binary(&e) || e.count == e.order);
}

static bool names_ends(const nci_record *header) {
    return (nci_record_find(header, nci_source_headings) != NCI_NO_COLUMN &&
            nci_record_find(header, nci_target_headings) != NCI_NO_COLUMN) ||
           (nci_record_find(header, nci_person_headings) != NCI_NO_COLUMN &&
            nci_record_find(header, nci_thing_headings) != NCI_NO_COLUMN);
}

/* Headings such as "a,b" or "node1,node2" may be the ends, or else the first two nodes. */
static bool outweighs_headings(const nci_record *header, const entries *e) {
    size_t source, target;
    if (names_ends(header))
        return false;
    return !nci_find_paired_columns(header, &source, &target) || (is_binary(e) && e->count > 4);
}

/* Whether the first column names the rows of a matrix. */
static bool has_row_names(const nci_records *records) {
    size_t count;
    const nci_record *rows = nci_records_sample(records, &count);
    const nci_record *header = nci_records_header(records);
    if (header->count < 3 || nci_count_distinct(rows, count, 0) < count)
        return false;
    entries e = count_entries(rows, count, 1, header->count);
    if (nci_heads_matrix(header, 1, rows, count))
        return nci_records_is_numeric(records, 1) || e.numeric;
    if (!outweighs_headings(header, &e))
        return false;
    bool words = !nci_records_is_numeric(records, 0);
    if (is_binary(&e))
        return count > 1 && (e.order > 2 || (words && header->cells[0].length == 0));
    return e.order > 2 && is_sparse(&e) && (words || e.leading_zeros > 1);
}

bool nci_records_is_matrix(const nci_records *records, const nci_open_config *config) {
    if (nci_format_is(config, "matrix"))
        return true;
    size_t count, width = nci_records_width(records);
    const nci_record *rows = nci_records_sample(records, &count);
    const nci_record *header = nci_records_header(records);
    if (config->source || config->target || config->weight || config->relation || count == 0)
        return false;
    if (has_row_names(records))
        return true;
    bool unnamed = header->count == 0 || nci_counts_columns(header);
    if (unnamed && width > NCI_WIDEST_LIST && count <= width &&
        nci_records_is_numeric(records, 0) && nci_records_is_numeric(records, width - 1))
        return true;
    for (size_t i = 0; i < count && header->count == 0; i++)
        if (rows[i].count != width)
            return false;
    entries e = count_entries(rows, count, 0, NCI_MAX(width, header->count));
    if (header->count > 0 && unnamed && e.numeric && count == e.order && count > 3)
        return true;
    return is_bare_matrix(&e) && outweighs_headings(header, &e);
}

/* A square matrix that is cut off has too few rows as well, and must not pass for one with two
 * sides. Numbers may name the nodes of both sides. */
static bool has_two_sides(const nci_records *records, nci_matrix_layout layout) {
    size_t count;
    const nci_record *rows = nci_records_sample(records, &count);
    const nci_record *header = nci_records_header(records);
    bool shares_names = !layout.first;
    for (size_t column = 1; column < header->count; column++)
        shares_names |= nci_span_equals(header->cells[column], rows[0].cells[0]);
    if (!shares_names)
        return true;
    if (layout.first && !nci_records_is_numeric(records, 0))
        return false;
    entries e = count_entries(rows, count, layout.first, layout.first + layout.order);
    bool cut_off = has_zero_diagonal(&e) || is_symmetric(&e);
    return count > layout.order ||
           (count < layout.order && nci_records_sample_is_whole(records) && !cut_off);
}

nci_matrix_layout nci_choose_matrix_layout(netcentral_context *ctx, const nci_records *records,
                                           const nci_open_config *config) {
    const nci_record *header = nci_records_header(records);
    bool chosen = nci_format_is(config, "matrix");
    size_t count;
    const nci_record *rows = nci_records_sample(records, &count);
    nci_matrix_layout layout;
    layout.first = header->count > 0 && (header->cells[0].length == 0 || has_row_names(records) ||
                                         !count_entries(rows, count, 0, 1).numeric);
    layout.order = header->count > 0 ? header->count - layout.first : nci_records_width(records);
    layout.bipartite =
        config->bipartite == NCI_AUTO ? has_two_sides(records, layout) : config->bipartite;
    if (!chosen || (layout.bipartite && config->bipartite == NCI_AUTO && !layout.first))
        nci_notice(ctx, "%s: read as %s; `source` and `target` make it a list of edges",
                   nci_records_origin(records).name,
                   layout.bipartite ? "a matrix whose rows and columns are two kinds of node"
                                    : "an adjacency matrix");
    return layout;
}
