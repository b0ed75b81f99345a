/* Features in a table. Names and classes must not count as features, so each column gets a role:
 * from the options, else from its heading, else from its cells. */
#include "formats/tables/features.h"

#include "base/memory.h"
#include "base/number.h"
#include "formats/tables/headings.h"
#include "os/text.h"

#include <float.h>
#include <string.h>

enum { FEATURE, NAME, CLASS, IGNORED };

typedef struct layout {
    nci_records *records;
    nci_origin origin;
    size_t width;
    uint8_t *roles;
    bool decided[IGNORED]; /* by role: it has its column, or is to have none */
} layout;

static netcentral_status assign_column(netcentral_context *ctx, const nci_records *records,
                                       const char *key, const char *choice, uint8_t role,
                                       uint8_t *roles, size_t width) {
    size_t column;
    NCI_TRY(nci_records_column(ctx, records, key, choice, &column));
    if (column >= width || roles[column] != 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`%s`: column %s %s", key, choice,
                        column >= width ? "does not exist" : "has another use");
    roles[column] = role;
    return NETCENTRAL_OK;
}

netcentral_status nci_assign_columns(netcentral_context *ctx, const nci_records *records,
                                     const char *key, const char *list, uint8_t role,
                                     uint8_t *roles, size_t width) {
    for (const char *rest = list; rest && *rest; rest += *rest == ',') {
        size_t length = strcspn(rest, ",");
        nci_span name = nci_span_trim((nci_span){rest, length});
        char *choice = nci_copy_text(ctx, name.text, name.length);
        netcentral_status status =
            choice ? assign_column(ctx, records, key, choice, role, roles, width)
                   : NETCENTRAL_ERROR_MEMORY;
        nci_free(choice);
        NCI_TRY(status);
        rest += length;
    }
    return NETCENTRAL_OK;
}

static netcentral_status assign_chosen(netcentral_context *ctx, layout *l, const char *key,
                                       const char *choice, uint8_t role) {
    l->decided[role] = choice != NULL;
    if (!choice || strcmp(choice, "none") == 0)
        return NETCENTRAL_OK;
    return assign_column(ctx, l->records, key, choice, role, l->roles, l->width);
}

static netcentral_status assign_options(netcentral_context *ctx, layout *l,
                                        const nci_feature_file_config *config) {
    NCI_TRY(assign_chosen(ctx, l, "node_column", config->node_column, NAME));
    NCI_TRY(assign_chosen(ctx, l, "class_column", config->class_column, CLASS));
    return nci_assign_columns(ctx, l->records, "ignore_columns", config->ignore_columns, IGNORED,
                              l->roles, l->width);
}

static void notice_role(netcentral_context *ctx, const layout *l, size_t column, int role) {
    nci_span heading = nci_record_cell(nci_records_header(l->records), column);
    nci_notice(ctx,
               "%s: column %zu%s%.*s%s is taken for the %s, not for a feature; `%s` settles it",
               l->origin.name, column + 1, heading.length ? " (" : "", NCI_SHOW(heading),
               heading.length ? ")" : "", role == NAME ? "names" : "classes",
               role == NAME ? "node_column" : "class_column");
}

static void assign_guess(netcentral_context *ctx, layout *l, size_t column, int role) {
    if (l->decided[role] || column >= l->width || l->roles[column] != FEATURE)
        return;
    l->roles[column] = (uint8_t)role;
    l->decided[role] = true;
    notice_role(ctx, l, column, role);
}

/* Mostly words: a few among numbers are missing values, which are errors. */
static bool is_words(netcentral_context *ctx, const layout *l, size_t column) {
    if (nci_records_is_numeric(l->records, column))
        return false;
    size_t count, words = 0;
    const nci_record *rows = nci_records_sample(l->records, &count);
    for (size_t i = 0; i < count; i++) {
        nci_span cell = nci_record_cell(&rows[i], column);
        double value;
        words += cell.length && !nci_span_is(cell, NCI_MISSING_WORDS) &&
                 nci_records_real(ctx, l->records, cell, &value) != NETCENTRAL_OK;
    }
    return 2 * words > count;
}

netcentral_status nci_column_is_distinct(netcentral_context *ctx, const nci_records *records,
                                         size_t column, bool *distinct) {
    size_t count;
    const nci_record *rows = nci_records_sample(records, &count);
    nci_texts seen = {0};
    nci_text_index index = {0};
    netcentral_status status = NETCENTRAL_OK;
    for (size_t i = 0; status == NETCENTRAL_OK && i < count; i++) {
        nci_span cell = nci_record_cell(&rows[i], column);
        uint32_t place;
        status = nci_texts_intern(ctx, &seen, &index, cell.text, cell.length, &place);
    }
    *distinct = seen.count * 4 > count * 3;
    nci_texts_free(&seen);
    nci_text_index_free(&index);
    return status;
}

static netcentral_status assign_guesses(netcentral_context *ctx, layout *l) {
    assign_guess(ctx, l, nci_records_find(l->records, NCI_NODE_HEADINGS), NAME);
    assign_guess(ctx, l, nci_records_find(l->records, NCI_CLASS_HEADINGS), CLASS);
    for (size_t column = 0; column < l->width; column++) {
        if (l->roles[column] != FEATURE)
            continue;
        if (is_words(ctx, l, column)) {
            bool distinct;
            NCI_TRY(nci_column_is_distinct(ctx, l->records, column, &distinct));
            assign_guess(ctx, l, column, distinct && !l->decided[NAME] ? NAME : CLASS);
        } else if (nci_records_is_filler(l->records, column)) {
            l->roles[column] = IGNORED;
        }
    }
    assign_guess(ctx, l, nci_records_find(l->records, "label"), CLASS);
    return NETCENTRAL_OK;
}

static netcentral_status read_value(netcentral_context *ctx, const layout *l, const nci_record *row,
                                    size_t column, float *value) {
    nci_span cell = nci_record_cell(row, column);
    double number;
    if (cell.length == 0)
        return nci_fail_at(ctx, l->origin, row->line,
                           "column %zu of %zu has no value; every row needs every feature",
                           column + 1, l->width);
    if (nci_records_real(ctx, l->records, cell, &number) != NETCENTRAL_OK)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s (in column %zu, which `ignore_columns` can leave out)", ctx->message,
                        column + 1);
    if (!(fabs(number) <= FLT_MAX))
        return nci_fail_at(ctx, l->origin, row->line,
                           "column %zu is %.*s, which is not a finite number in single "
                           "precision",
                           column + 1, NCI_SHOW(cell));
    *value = (float)number;
    return NETCENTRAL_OK;
}

static netcentral_status add_node(netcentral_context *ctx, const layout *l, const nci_record *row,
                                  nci_feature_file *features) {
    const uint8_t *named = memchr(l->roles, NAME, l->width);
    const uint8_t *classed = memchr(l->roles, CLASS, l->width);
    uint32_t node;
    if (named) {
        nci_span name = nci_record_cell(row, (size_t)(named - l->roles));
        if (name.length == 0)
            return nci_fail_at(ctx, l->origin, row->line, "this row has no name");
        if (nci_span_is(name, NCI_SUMMARY_NAMES))
            nci_notice(ctx,
                       "%s, %s %" PRIu64
                       ": \"%.*s\" counts as a node; if it is a summary of the others, delete it",
                       l->origin.name, l->origin.unit, row->line, NCI_SHOW(name));
        NCI_TRY(nci_builder_node(ctx, &features->nodes, 0, name.text, name.length, &node));
        if (node != features->rows)
            return nci_fail_at(ctx, l->origin, row->line,
                               "an earlier row has the name \"%.*s\" too", NCI_SHOW(name));
    } else {
        NCI_TRY(nci_builder_numbered_node(ctx, &features->nodes, 0, features->rows, &node));
    }
    if (!classed)
        return NETCENTRAL_OK;
    nci_span class = nci_record_cell(row, (size_t)(classed - l->roles));
    return nci_builder_attribute(ctx, &features->nodes, 0, node, "class", class.text, class.length);
}

static netcentral_status add_row(netcentral_context *ctx, const layout *l, const nci_record *row,
                                 nci_feature_file *features) {
    if (row->count > l->width)
        return nci_fail_at(ctx, l->origin, row->line, "this row has %zu cells, and others %zu",
                           row->count, l->width);
    size_t used = features->rows * features->columns;
    NCI_TRY(NCI_RESERVE(ctx, features->values, features->capacity, used + features->columns));
    for (size_t column = 0; column < l->width; column++)
        if (l->roles[column] == FEATURE)
            NCI_TRY(read_value(ctx, l, row, column, &features->values[used++]));
    NCI_TRY(add_node(ctx, l, row, features));
    features->rows++;
    return NETCENTRAL_OK;
}

bool nci_is_numbered_header(const nci_record *row, size_t fewest) {
    if (nci_span_is(row->cells[0], NCI_KNOWN_HEADINGS) ||
        nci_span_is(row->cells[row->count - 1], NCI_KNOWN_HEADINGS))
        return true;
    for (size_t column = 0; column < row->count; column++) {
        uint64_t number;
        if (!nci_parse_plain_integer(row->cells[column].text, row->cells[column].length, &number) ||
            number != column)
            return false;
    }
    return row->count >= fewest;
}

/* How many values a column has, if they are small whole numbers; else 0. */
static size_t count_codes(const nci_feature_file *features, size_t column) {
    enum { LOWEST = -1, CODES = 256 };
    bool seen[CODES] = {false};
    size_t count = 0;
    for (size_t row = 0; row < features->rows; row++) {
        double code = (double)features->values[row * features->columns + column] - LOWEST;
        if (!(code >= 0 && code < CODES) || code != floor(code))
            return 0;
        count += !seen[(size_t)code];
        seen[(size_t)code] = true;
    }
    return count;
}

/* Without a header, the classes are the only column of codes, if it is the first or last. Among
 * few columns it may be an important feature, so there it only gets a notice. */
static netcentral_status find_class_codes(netcentral_context *ctx, const layout *l,
                                          nci_feature_file *features) {
    enum { MANY_COLUMNS = 16, ROWS_PER_CLASS = 5 };
    size_t found = NCI_NO_COLUMN, last = features->columns - 1;
    for (size_t column = 0; column < features->columns; column++) {
        size_t codes = count_codes(features, column);
        if (codes < 2)
            continue;
        if (found != NCI_NO_COLUMN || (column != 0 && column != last) ||
            codes * ROWS_PER_CLASS > features->rows)
            return NETCENTRAL_OK;
        found = column;
    }
    if (found == NCI_NO_COLUMN || features->columns < 3)
        return NETCENTRAL_OK;
    const uint8_t *role =
        found ? nci_memrchr(l->roles, FEATURE, l->width) : memchr(l->roles, FEATURE, l->width);
    if (features->columns > MANY_COLUMNS) {
        notice_role(ctx, l, (size_t)(role - l->roles), CLASS);
        return nci_features_take_classes(ctx, features, found);
    }
    nci_notice(ctx,
               "%s: column %zu counts as a feature; if it has the classes, give it as "
               "`class_column`",
               l->origin.name, (size_t)(role - l->roles) + 1);
    return NETCENTRAL_OK;
}

static netcentral_status read_rows(netcentral_context *ctx, layout *l,
                                   const nci_feature_file_config *config,
                                   nci_feature_file *features) {
    NCI_TRY(assign_options(ctx, l, config));
    NCI_TRY(assign_guesses(ctx, l));
    for (size_t column = 0; column < l->width; column++)
        features->columns += l->roles[column] == FEATURE;
    bool headed = nci_records_header(l->records)->count > 0;
    for (bool first = true;; first = false) {
        nci_record row;
        NCI_TRY(nci_records_next(ctx, l->records, &row));
        if (!row.cells)
            break;
        if (first && !headed && config->table.header == NCI_AUTO && nci_is_numbered_header(&row, 4))
            nci_notice(ctx, "%s, line %" PRIu64 ": this row is taken for a `header`",
                       l->origin.name, row.line);
        else
            NCI_TRY(add_row(ctx, l, &row, features));
    }
    return l->decided[CLASS] || headed ? NETCENTRAL_OK : find_class_codes(ctx, l, features);
}

netcentral_status nci_features_from_records(netcentral_context *ctx, nci_records *records,
                                            const nci_feature_file_config *config,
                                            nci_feature_file *features) {
    layout l = {.records = records,
                .origin = nci_records_origin(records),
                .width = NCI_MAX(nci_records_width(records), nci_records_header(records)->count)};
    l.roles = NCI_NEW(ctx, uint8_t, l.width);
    netcentral_status status =
        l.roles ? read_rows(ctx, &l, config, features) : NETCENTRAL_ERROR_MEMORY;
    nci_free(l.roles);
    return status;
}
