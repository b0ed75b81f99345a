/* Turns one row of cells into an edge of a chunk, or skips or refuses it. */
#include "formats/edgelist/list.h"

#include "base/memory.h"
#include "base/number.h"

netcentral_status nci_chunk_reserve(netcentral_context *ctx, nci_chunk *chunk, size_t more) {
    if (chunk->count + more <= chunk->capacity)
        return NETCENTRAL_OK;
    size_t capacity = chunk->capacity + chunk->capacity / 2 + more;
    size_t held[4] = {chunk->capacity, chunk->capacity, chunk->capacity, chunk->capacity};
    NCI_TRY(NCI_RESERVE(ctx, chunk->ends, held[0], capacity));
    NCI_TRY(NCI_RESERVE(ctx, chunk->known, held[1], capacity));
    NCI_TRY(NCI_RESERVE(ctx, chunk->weights, held[2], capacity));
    NCI_TRY(NCI_RESERVE(ctx, chunk->types, held[3], capacity));
    chunk->capacity = NCI_MIN(NCI_MIN(held[0], held[1]), NCI_MIN(held[2], held[3]));
    return NETCENTRAL_OK;
}

bool nci_has_exponent(nci_span cell) {
    return memchr(cell.text, '+', cell.length) != NULL;
}

bool nci_parse_whole_real(nci_span cell, uint64_t *value) {
    double real;
    bool spelled = nci_has_exponent(cell) || memchr(cell.text, '.', cell.length);
    if (!spelled || !nci_is_digit(cell.text[0]) || !nci_parse_real(cell.text, cell.length, &real) ||
        real >= 0x1p53)
        return false;
    *value = (uint64_t)real;
    return (double)*value == real;
}

/* Such a name looks like another one, but is not. */
static bool has_odd_spaces(nci_span name) {
    const char *wide = memchr(name.text, '\xa0', name.length);
    return name.text[0] == ' ' || name.text[name.length - 1] == ' ' || (wide && wide[-1] == '\xc2');
}

/* An id that a spreadsheet showed as 1,234 or 7.0 will not match the same id in another file. */
static bool is_formatted_number(nci_span name) {
    size_t digits = 0;
    while (digits < name.length && nci_is_digit(name.text[digits]))
        digits++;
    return digits > 0 && digits < name.length && nci_lower(name.text[digits]) != 'e' &&
           nci_is_number(name);
}

/* Among words, only a mark that is hardly anyone's name. */
static bool is_sure_mark(nci_span name) {
    bool may_be =
        name.length <= 4 && (name.text[0] == 'N' || name.text[0] == '\\' || name.text[0] == '<');
    return nci_starts_with_error(name) || (may_be && nci_span_is(name, "nan|null|n/a|<na>|\\n") &&
                                           !nci_span_equals(name, nci_span_of("Nan")));
}

static void note(nci_chunk *chunk, int oddity) {
    if (chunk->oddities[oddity].count++ == 0)
        chunk->oddities[oddity].line = chunk->cursor.lines;
}

static void note_name(nci_chunk *chunk, nci_span name) {
    note(chunk, NCI_ODD_WORD);
    if (chunk->oddities[NCI_ODD_SPACES].count == 0 && has_odd_spaces(name))
        note(chunk, NCI_ODD_SPACES);
    if (chunk->oddities[NCI_ODD_NUMBER].count == 0 && is_formatted_number(name))
        note(chunk, NCI_ODD_NUMBER);
    if (is_sure_mark(name))
        note(chunk, NCI_ODD_MARK);
}

static netcentral_status take_name(netcentral_context *ctx, const nci_dialect *dialect,
                                   const nci_columns *columns, nci_chunk *chunk,
                                   const nci_record *row, size_t column, uint32_t *end) {
    nci_span name = row->cells[column];
    bool exact = dialect->exact_quotes && nci_was_quoted(&chunk->cursor, column);
    uint64_t value;
    char digits[NCI_NUMBER_SIZE];
    bool integer = nci_parse_plain_integer(name.text, name.length, &value);
    if (!integer && !exact &&
        (columns->fractions || (columns->exponents && nci_has_exponent(name))) &&
        nci_parse_whole_real(name, &value)) {
        name = (nci_span){digits, nci_format_integer(value, digits)};
        integer = chunk->has_respelled_names = true;
    }
    *end = integer && value < NCI_NONE ? (uint32_t)value : NCI_NONE;
    if (*end != NCI_NONE)
        return NETCENTRAL_OK;
    if (name.length > NCI_MAX_NAME_LENGTH)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "a name of %zu bytes passes the limit of %d",
                        name.length, NCI_MAX_NAME_LENGTH);
    if (!integer)
        note_name(chunk, name);
    return nci_texts_append(ctx, &chunk->names, name.text, name.length);
}

bool nci_is_dictionary(nci_span cell) {
    return cell.length >= 2 && cell.text[0] == '{' && cell.text[cell.length - 1] == '}' &&
           (cell.text[1] == '\'' || cell.length == 2);
}

/* The value of a key in Python's spelling of a dictionary, or no text. */
static nci_span look_up(nci_span dictionary, const char *key) {
    size_t size = strlen(key), depth = 0;
    const char *text = dictionary.text, *end = text + dictionary.length;
    for (const char *at = text; at < end && size > 0; at++) {
        depth += (size_t)((*at == '{') - (*at == '}'));
        if (*at != '\'' && *at != '"')
            continue;
        const char *close = at + 1;
        while (close < end - 1 && *close != *at)
            close += 1 + (*close == '\\');
        if (depth == 1 && close + 1 < end && close[1] == ':' &&
            nci_span_equals((nci_span){at + 1, (size_t)(close - at - 1)}, (nci_span){key, size})) {
            const char *value = close + 2, *stop = value;
            for (; stop < end && !strchr(",})", *stop); stop++)
                value = *stop == '(' ? stop + 1 : value; /* np.float64(0.5) */
            nci_span found = nci_span_trim((nci_span){value, (size_t)(stop - value)});
            bool quoted = found.length > 2 && found.text[0] == '\'';
            return quoted ? (nci_span){found.text + 1, found.length - 2} : found;
        }
        at = NCI_MIN(close, end - 1);
    }
    return (nci_span){NULL, 0};
}

static netcentral_status take_weight(netcentral_context *ctx, const nci_list *list,
                                     nci_chunk *chunk, const nci_record *row, bool *skipped) {
    const nci_columns *columns = &list->columns;
    double *weight = &chunk->weights[chunk->count];
    nci_span cell = nci_record_cell(row, columns->weight);
    *weight = 1;
    if (columns->weight_key && nci_is_dictionary(row->cells[row->count - 1])) {
        cell = look_up(row->cells[row->count - 1], columns->weight_key);
        chunk->has_keyed_weights |= cell.length > 0;
    }
    if (cell.length == 0 && columns->weight == NCI_NO_COLUMN)
        return NETCENTRAL_OK;
    if (list->reading->config->missing_weight && (cell.length == 0 || nci_is_missing_mark(cell))) {
        note(chunk, NCI_NO_WEIGHT);
        *weight = list->missing_weight;
        *skipped = isnan(*weight);
        return NETCENTRAL_OK;
    }
    if (cell.length == 0 && columns->optional_weight)
        return NETCENTRAL_OK;
    if (cell.length == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "column %zu has no weight; set `missing_weight` to a number or to skip, or "
                        "switch `weighted` off",
                        columns->weight + 1);
    netcentral_status status = nci_read_number(ctx, &list->dialect, cell, weight);
    if (status != NETCENTRAL_OK)
        nci_set_message(ctx, "the weight %s%s", ctx->message,
                        nci_is_missing_mark(cell) ? "; set `missing_weight` to a number or to skip"
                                                  : "");
    return status;
}

static netcentral_status take_type(netcentral_context *ctx, const nci_columns *columns,
                                   const nci_record *row, uint8_t *type) {
    nci_span cell = nci_record_cell(row, columns->type);
    *type = cell.length > 0 ? nci_edge_type_of(cell, columns->boolean_type) : NCI_EDGE_UNSTATED;
    if (*type == NCI_EDGE_UNSTATED && cell.length > 0 && !columns->any_type)
        return nci_fail(
            ctx, NETCENTRAL_ERROR_FORMAT,
            "the type \"%.*s\" is neither Directed nor Undirected; correct it, or set `directed`",
            NCI_SHOW(cell));
    return NETCENTRAL_OK;
}

/* A row of another width is harmless if it only adds or lacks a value. It may as well be a list of
 * neighbours, or hold a name with the delimiter in it. */
static bool width_is_harmless(const nci_dialect *dialect, const nci_columns *columns,
                              const nci_record *row) {
    if (columns->weight_key && nci_is_dictionary(row->cells[row->count - 1]))
        return row->count == 3 || columns->any_width;
    if (columns->any_width || row->count == dialect->width)
        return true;
    size_t numbers = 0;
    for (size_t i = 0; i < row->count; i++)
        numbers += nci_is_number(row->cells[i]);
    bool numbered = nci_is_number(row->cells[0]) && nci_is_number(row->cells[1]);
    if (numbered && dialect->width <= 3 && row->count <= 3)
        return true;
    if (numbered && dialect->delimiter == ' ')
        return numbers < row->count || row->count == 2;
    if (row->count < dialect->width)
        return dialect->delimiter != ' ' || row->count == 2;
    return (row->count == 3 && nci_is_number(row->cells[2])) ||
           (dialect->delimiter == '\t' && numbers < row->count);
}

static netcentral_status check_shape(netcentral_context *ctx, const nci_dialect *dialect,
                                     const nci_columns *columns, const nci_record *row) {
    if (row->count == 1)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "an edge needs two nodes, but \"%.*s\" is the only cell%s",
                        NCI_SHOW(row->cells[0]),
                        dialect->width < 2 ? "; is the `delimiter` right?"
                                           : "; lists of neighbours need `format=adjlist`");
    bool no_source = nci_record_cell(row, columns->source).length == 0;
    if (no_source || nci_record_cell(row, columns->target).length == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "the edge has no %s in column %zu",
                        no_source ? "source" : "target",
                        1 + (no_source ? columns->source : columns->target));
    if (!width_is_harmless(dialect, columns, row))
        return nci_fail(
            ctx, NETCENTRAL_ERROR_FORMAT,
            "%zu cells where %zu are expected. Names that hold the `delimiter` need "
            "quotes, lists of neighbours need `format` adjlist, and giving `source` and "
            "`target` ignores other columns",
            row->count, columns->weight_key ? 3 : dialect->width);
    return NETCENTRAL_OK;
}

/* An empty cell of text may also be what is left of a file that was cut off. */
static bool lacks_end(const nci_list *list, const nci_chunk *chunk, const nci_record *row) {
    const size_t ends[] = {list->columns.source, list->columns.target};
    for (int i = 0; i < 2; i++) {
        nci_span cell = nci_record_cell(row, ends[i]);
        if (!list->columns.numeric_ends[i] || (cell.length > 0 && nci_is_digit(cell.text[0])) ||
            (list->dialect.exact_quotes && nci_was_quoted(&chunk->cursor, ends[i])))
            continue;
        if (cell.length == 0 ? !list->dialect.delimiter : nci_is_missing_mark(cell))
            return true;
    }
    return false;
}

netcentral_status nci_chunk_take_row(netcentral_context *ctx, const nci_list *list,
                                     nci_chunk *chunk, const nci_record *row) {
    const nci_dialect *dialect = &list->dialect;
    const nci_columns *columns = &list->columns;
    nci_edge *edge = &chunk->ends[chunk->count];
    nci_span relation = nci_record_cell(row, columns->relation);
    bool skipped = false;
    if (lacks_end(list, chunk, row)) {
        note(chunk, NCI_NO_END);
        return NETCENTRAL_OK;
    }
    NCI_TRY(check_shape(ctx, dialect, columns, row));
    if (!nci_relation_is_wanted(list->reading->config->only_relation, relation, &chunk->tally))
        return NETCENTRAL_OK;
    NCI_TRY(take_weight(ctx, list, chunk, row, &skipped));
    if (skipped)
        return NETCENTRAL_OK;
    NCI_TRY(take_type(ctx, columns, row, &chunk->types[chunk->count]));
    NCI_TRY(take_name(ctx, dialect, columns, chunk, row, columns->source, &edge->source));
    NCI_TRY(take_name(ctx, dialect, columns, chunk, row, columns->target, &edge->target));
    if (columns->relation != NCI_NO_COLUMN)
        NCI_TRY(nci_texts_append(ctx, &chunk->relations, relation.text, relation.length));
    if (row->count > dialect->width && !columns->weight_key) {
        bool values = nci_is_number(row->cells[row->count - 1]);
        chunk->has_extra_cells |= dialect->width == 2 && (values || columns->any_width);
        if (!values && !columns->any_width)
            note(chunk, NCI_ODD_WIDTH);
    }
    chunk->count++;
    return NETCENTRAL_OK;
}
