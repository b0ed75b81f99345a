/* Gives each column of a list of edges its role. ends.c and weights.c have the harder choices. */
#include "formats/edgelist/chooser.h"

#include "base/number.h"

#include <stdio.h>
#include <string.h>

static netcentral_status take_named(const nci_chooser *c, const char *key, const char *choice,
                                    size_t *column) {
    size_t found;
    if (!choice)
        return NETCENTRAL_OK;
    NCI_TRY(nci_records_column(c->ctx, c->records, key, choice, &found));
    if (nci_column_is_taken(c, found))
        return nci_fail(c->ctx, NETCENTRAL_ERROR_OPTION,
                        "`%s` names column %zu of %s, which has another role", key, found + 1,
                        c->origin.name);
    *column = found;
    return NETCENTRAL_OK;
}

/* The column whose heading had this role in the file of the graph that is being updated. */
static size_t find_as_before(const nci_chooser *c, const char *role) {
    const nci_report *before = &c->config->updated->facts.report;
    for (size_t column = 0; column < c->header->count; column++) {
        char entry[sizeof before->columns];
        snprintf(entry, sizeof entry, " \"%.*s\": %s", NCI_SHOW(nci_record_cell(c->header, column)),
                 role);
        if (strstr(before->columns, entry) && !nci_column_is_taken(c, column))
            return column;
    }
    return NCI_NO_COLUMN;
}

static bool take_ends_as_before(const nci_chooser *c) {
    if (!c->config->updated || c->config->source || c->config->target)
        return false;
    size_t source = find_as_before(c, "source"), target = find_as_before(c, "target");
    if (source == NCI_NO_COLUMN || target == NCI_NO_COLUMN || source == target)
        return false;
    c->columns->source = source;
    c->columns->target = target;
    return true;
}

/* Gephi writes the type in the language of its menus. */
nci_edge_type nci_edge_type_of(nci_span cell, bool boolean) {
    static const char directed[] =
        "directed|orienté|oriente\xcc\x81|oriente|dirigé|gerichtet|dirigida|dirigido|direcionado|"
        "direcionada|orientato|gericht|skierowana|orientovaná|Ориентированное|Ориентированный|"
        "有向|有向的";
    static const char undirected[] =
        "undirected|mutual|non orienté|non-orienté|non oriente\xcc\x81|non oriente|non dirigé|"
        "ungerichtet|no dirigida|no dirigido|não dirigido|não direcionado|não direcionada|non "
        "orientato|ongericht|nieskierowana|neorientovaná|Неориентированное|Неориентированный|"
        "无向|无向的|無向";
    if (nci_span_is(cell, boolean ? "true|t|yes|1" : directed))
        return NCI_EDGE_DIRECTED;
    return nci_span_is(cell, boolean ? "false|f|no|0" : undirected) ? NCI_EDGE_MUTUAL
                                                                    : NCI_EDGE_UNSTATED;
}

static bool is_empty(nci_span cell) {
    return cell.length == 0;
}

static bool is_type(nci_span cell) {
    return nci_edge_type_of(cell, false) != NCI_EDGE_UNSTATED;
}

static bool is_plain_type(nci_span cell) {
    return is_type(cell) && !nci_span_is(cell, "mutual"); /* which is also a kind of friend */
}

static bool is_boolean(nci_span cell) {
    return nci_edge_type_of(cell, true) != NCI_EDGE_UNSTATED;
}

static void choose_type(const nci_chooser *c) {
    nci_columns *chosen = c->columns;
    size_t type = nci_find_free_column(c, "type|edge type|direction");
    size_t flag = nci_find_free_column(c, "directed|is directed");
    /* A column that is empty in the first rows may give directions, or anything else, further on.
     */
    bool undecided = type != NCI_NO_COLUMN && type > 1 && nci_every_row(c, type, is_empty);
    chosen->any_type = c->config->directed != NCI_AUTO || undecided;
    if (undecided ||
        (type != NCI_NO_COLUMN && nci_count_in_column(c->rows, c->count, type, is_plain_type)))
        chosen->type = type;
    else if ((chosen->boolean_type = c->width > 2 && nci_every_row(c, flag, is_boolean)))
        chosen->type = flag;
    for (size_t column = 2; column < c->width && chosen->type == NCI_NO_COLUMN; column++)
        if (!nci_column_is_taken(c, column) && !c->declared && nci_every_row(c, column, is_type))
            chosen->type = column;
}

/* One type for all rows is likelier a direction in another language than a relation. */
static void notice_unknown_type(const nci_chooser *c) {
    size_t type = nci_find_free_column(c, "type|typ|tipo");
    if (type != NCI_NO_COLUMN && c->columns->type == NCI_NO_COLUMN &&
        c->config->directed == NCI_AUTO && c->columns->claims.orientation == NCI_UNDIRECTED &&
        !nci_records_is_numeric(c->records, type) &&
        nci_count_distinct(c->rows, c->count, type) == 1)
        nci_notice(c->ctx,
                   "%s: the type \"%.*s\" is neither Directed nor Undirected, so edges have no "
                   "direction; `directed` settles that",
                   c->origin.name, NCI_SHOW(nci_record_cell(c->rows, type)));
}

/* A relation that does not stand between the ends is kept only on request, for it takes memory. */
static netcentral_status choose_relation(const nci_chooser *c) {
    nci_columns *chosen = c->columns;
    if (chosen->relation == NCI_NO_COLUMN &&
        (c->config->only_relation || c->config->edge_attributes))
        chosen->relation =
            nci_find_free_column(c, NCI_RELATION_HEADINGS "|" NCI_WEAK_RELATION_HEADINGS);
    if (chosen->relation == NCI_NO_COLUMN && c->config->only_relation)
        return nci_fail(
            c->ctx, NETCENTRAL_ERROR_NOT_FOUND,
            "%s has no column of relations for `only_relation`; name it with `relation`",
            c->origin.name);
    return NETCENTRAL_OK;
}

static bool has_dictionaries(const nci_chooser *c) {
    for (size_t i = 0; i < c->count; i++)
        if (c->rows[i].count > 2 && nci_is_dictionary(c->rows[i].cells[c->rows[i].count - 1]))
            return true;
    return false;
}

/* How many of a column's first cells are written in each way. */
typedef struct spellings {
    size_t present, integers, whole_reals, exponents, numbers;
} spellings;

static spellings count_spellings(const nci_chooser *c, size_t column) {
    spellings found = {0};
    for (size_t i = 0; i < c->count; i++) {
        nci_span cell = nci_record_cell(&c->rows[i], column);
        uint64_t value;
        bool integer = nci_parse_plain_integer(cell.text, cell.length, &value);
        if (!integer && (cell.length == 0 || nci_is_missing_mark(cell)))
            continue;
        bool real = !integer && nci_parse_whole_real(cell, &value);
        found.present++;
        found.integers += integer;
        found.whole_reals += real;
        found.exponents += real && nci_has_exponent(cell);
        found.numbers += integer || real || nci_is_number(cell);
    }
    return found;
}

static bool is_table_of_numbers(const nci_chooser *c, size_t column) {
    int32_t type = nci_records_type(c->records, column);
    return type != NETCENTRAL_TYPE_NONE && type != NETCENTRAL_TYPE_TEXT;
}

/* Names stay as written, but for two spellings that programs force on integer ids: the exponents
 * of Matlab, NumPy and R, and the ".0" that pandas puts on a column with a missing value. */
static void choose_spellings(const nci_chooser *c) {
    nci_columns *chosen = c->columns;
    const size_t ends[] = {chosen->source, chosen->target};
    spellings found[] = {count_spellings(c, ends[0]), count_spellings(c, ends[1])};
    chosen->exponents = c->count > 0;
    for (int i = 0; i < 2; i++) {
        spellings own = found[i], other = found[!i];
        bool typed = is_table_of_numbers(c, ends[i]);
        chosen->exponents &= own.integers + own.exponents == own.present;
        chosen->fractions |= own.present > 0 && own.whole_reals == own.present &&
                             (other.integers == other.present || own.present < c->count);
        chosen->numeric_ends[i] = !c->declared && (typed || 3 * own.numbers > 2 * own.present ||
                                                   (own.present == 0 && other.numbers > 0));
    }
}

netcentral_status nci_choose_columns(netcentral_context *ctx, const nci_records *records,
                                     const nci_open_config *config, const nci_preamble *preamble,
                                     nci_columns *columns) {
    nci_chooser c = {.ctx = ctx, .records = records, .config = config, .columns = columns};
    c.origin = nci_records_origin(records);
    c.header = nci_records_header(records);
    c.declared = preamble->konect && preamble->stated && c.header->count == 0;
    c.rows = nci_records_sample(records, &c.count);
    c.width = NCI_MAX(nci_records_width(records), c.header->count);
    for (size_t i = 0; i < c.count && c.width < 3; i++)
        c.width = NCI_MAX(c.width, NCI_MIN(c.rows[i].count, 3));

    *columns = (nci_columns){NCI_NO_COLUMN, NCI_NO_COLUMN, NCI_NO_COLUMN,
                             NCI_NO_COLUMN, NCI_NO_COLUMN, .claims = preamble->claims};
    columns->optional_weight = preamble->konect;
    columns->any_width = preamble->konect || nci_records_dialect(records)->most_cells > 0 ||
                         !nci_records_text(records) || config->source || config->target;
    if (has_dictionaries(&c) && nci_records_text(records))
        columns->weight_key = config->weight ? config->weight : "weight";

    NCI_TRY(take_named(&c, "source", config->source, &columns->source));
    NCI_TRY(take_named(&c, "target", config->target, &columns->target));
    NCI_TRY(take_named(&c, "relation", config->relation, &columns->relation));
    NCI_TRY(
        take_named(&c, "weight", columns->weight_key ? NULL : config->weight, &columns->weight));
    bool has_ends = take_ends_as_before(&c);
    size_t weight = nci_find_free_column(&c, nci_weight_headings);
    if (columns->weight == NCI_NO_COLUMN && !nci_every_row(&c, weight, is_empty))
        columns->weight = weight;
    else if (columns->weight == NCI_NO_COLUMN && weight != NCI_NO_COLUMN && config->weighted != 0 &&
             !nci_records_sample_is_whole(records))
        nci_notice(ctx,
                   "%s: ignored column %zu, whose first rows have no weight; `weight` takes it",
                   c.origin.name, weight + 1);
    choose_type(&c);
    if (!has_ends)
        NCI_TRY(nci_choose_ends(&c));
    NCI_TRY(choose_relation(&c));
    notice_unknown_type(&c);
    if (!columns->claims.exact_names)
        choose_spellings(&c);
    NCI_TRY(nci_choose_weight(&c, preamble));
    if (config->weighted == 0) {
        columns->weight = NCI_NO_COLUMN;
        columns->weight_key = columns->weight_key ? "" : NULL;
    }
    return NETCENTRAL_OK;
}

static const char *role_of(const nci_columns *columns, size_t column, bool last) {
    return column == columns->source     ? "source"
           : column == columns->target   ? "target"
           : column == columns->weight   ? "weight"
           : column == columns->type     ? "direction"
           : column == columns->relation ? "relation"
           : last && columns->weight_key ? "attributes"
                                         : "ignored";
}

void nci_report_columns(const nci_records *records, const nci_columns *columns,
                        nci_report *report) {
    const nci_record *header = nci_records_header(records);
    nci_report_delimiter(report, nci_records_dialect(records)->delimiter);
    report->has_columns = true;
    report->header = header->count > 0;
    size_t width = columns ? NCI_MAX(header->count, nci_records_width(records)) : 0;
    for (size_t column = 0; column < width; column++) {
        nci_span heading = nci_record_cell(header, column);
        const char *role = role_of(columns, column, column + 1 == width);
        if (column >= NCI_WIDEST_LIST && strcmp(role, "ignored") == 0)
            continue;
        if (heading.length > 0)
            NCI_REPORT_ADD(report->columns, "%zu \"%.*s\": %s", column + 1, NCI_SHOW(heading),
                           role);
        else
            NCI_REPORT_ADD(report->columns, "%zu: %s", column + 1, role);
    }
}
