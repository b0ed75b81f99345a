/* Refuses tables that would give a graph, but are no lists of edges. */
#include "formats/edgelist/chooser.h"

#include "base/number.h"

/* What is left of "(1, 2)", "1 -> 2" or "1,2;" when it is split as a table. */
static bool is_stray_punctuation(nci_span cell) {
    if (cell.length == 0)
        return false;
    char first = cell.text[0], last = cell.text[cell.length - 1];
    bool opens = first == '(' || first == '[';
    bool closes = memchr(cell.text, ')', cell.length) || memchr(cell.text, ']', cell.length);
    return (opens && !closes) || last == ';' || last == ',' || last == ':' ||
           nci_span_is(cell, "->|--|-|<->|=>|>|=");
}

static bool is_tuple(nci_span cell) {
    return cell.length > 0 && nci_tuple_length(cell.text, cell.length) > 0;
}

static bool is_from_zero_to_one(nci_span cell) {
    double value;
    return nci_parse_real(cell.text, cell.length, &value) && value >= 0 && value <= 1;
}

static bool is_bit(nci_span cell) {
    return cell.length == 0 || nci_span_is(cell, "0|1");
}

/* Whether most headings stand in one column too, as they do in a matrix with a row of totals. */
static bool lists_its_headings(const nci_chooser *c) {
    size_t column = 0, listed = 0;
    while (column < c->width && nci_records_is_numeric(c->records, column))
        column++;
    nci_cell_set names = {0};
    nci_cell_set_add_column(&names, c->rows, c->count, column);
    for (size_t i = 0; i < c->header->count; i++)
        listed += nci_cell_set_count(&names, c->header->cells[i]) == 1;
    return listed > 2 && 2 * listed >= NCI_MIN(c->header->count, c->count);
}

/* Such as the visits of pollinators to plants: each name once, and then only numbers. */
static bool counts_by_name(const nci_chooser *c) {
    for (size_t column = 1; column < c->width; column++)
        if (!nci_records_is_numeric(c->records, column))
            return false;
    return c->count > 2 && !nci_records_is_numeric(c->records, 0) &&
           nci_count_distinct(c->rows, c->count, 0) == c->count &&
           !nci_heading_has_word(c->header->cells[1], "id|no|number|code|group|class|parent|item");
}

/* What nci_records_is_matrix does not dare to read as one, such as features, or a matrix with a
 * further column of text. */
static bool could_be_matrix(const nci_chooser *c) {
    size_t target = c->columns->target;
    if (c->header->count > 3 && (lists_its_headings(c) || counts_by_name(c)))
        return true;
    if (c->width <= NCI_WIDEST_LIST)
        return c->width > 3 && c->count > (c->header->count > 0 ? 2 : 8) &&
               nci_every_row(c, target, is_bit) && nci_every_row(c, target + 1, is_bit) &&
               (c->header->count > 0 || nci_every_row(c, target + 2, is_bit));
    return c->header->count == 0
               ? nci_every_row(c, c->width - 1, nci_is_number)
               : c->header->cells[0].length == 0 && nci_every_row(c, 2, is_from_zero_to_one);
}

netcentral_status nci_refuse_other_tables(const nci_chooser *c) {
    const nci_columns *chosen = c->columns;
    if (c->count == 0)
        return NETCENTRAL_OK;
    if (chosen->source <= 1 && nci_span_is(nci_record_cell(c->header, 0), "id|node") &&
        nci_span_is(nci_record_cell(c->header, 1), "label|name|class"))
        return nci_fail_at(c->ctx, c->origin, NCI_MAX(c->header->line, 1),
                           "this looks like a table of nodes; if it lists edges, name the "
                           "`source` and `target` columns");
    if (could_be_matrix(c))
        return nci_fail_at(c->ctx, c->origin, c->rows[0].line,
                           "%zu columns look like a matrix; set `format` to matrix, or if they "
                           "list edges, name the `source` and `target` columns",
                           c->width);
    size_t ends[] = {chosen->source, chosen->target};
    for (size_t i = 0; i < 2 && c->header->count == 0; i++)
        if (nci_every_row(c, ends[i], c->width == 1 ? is_tuple : is_stray_punctuation))
            return nci_fail_at(c->ctx, c->origin, c->rows[0].line,
                               "\"%.*s\" does not look like a node's name; set the `delimiter`, or "
                               "the `source` and `target` columns",
                               NCI_SHOW(c->rows[0].cells[ends[i]]));
    return NETCENTRAL_OK;
}
