/* Turns whole lines into edges.
 *
 * It is fast because nearly every line of a big file is two integers and perhaps more numbers:
 * those are read eight digits at a time, straight into 32-bit pairs. Any line that is not exactly
 * of that kind goes through the table's general splitter, which alone refuses anything. */
#include "formats/edgelist/edgelist.h"

#include "base/memory.h"
#include "base/number.h"
#include "os/simd.h"

enum { BATCH = 1024, STRETCH = 64 };
_Static_assert((int)STRETCH <= NCI_TEXT_SLACK, "a stretch may pass the end of the text");

static netcentral_status make_room(netcentral_context *ctx, nci_chunk *chunk) {
    if (chunk->count + BATCH <= chunk->capacity)
        return NETCENTRAL_OK;
    size_t capacity = chunk->capacity + chunk->capacity / 2 + BATCH;
    size_t held[4] = {chunk->capacity, chunk->capacity, chunk->capacity, chunk->capacity};
    NCI_TRY(NCI_RESERVE(ctx, chunk->ends, held[0], capacity));
    NCI_TRY(NCI_RESERVE(ctx, chunk->known, held[1], capacity));
    NCI_TRY(NCI_RESERVE(ctx, chunk->weights, held[2], capacity));
    NCI_TRY(NCI_RESERVE(ctx, chunk->types, held[3], capacity));
    chunk->capacity = NCI_MIN(NCI_MIN(held[0], held[1]), NCI_MIN(held[2], held[3]));
    return NETCENTRAL_OK;
}

/* Reads a plain integer below NCI_NONE and returns where it ends, or NULL. The digits of one word
 * are summed in pairs, then fours, then all eight, by three multiplications. */
static inline const char *take_integer(const char *at, uint32_t *value) {
    uint64_t word = nci_load_little_endian(at) ^ 0x3030303030303030;
    uint64_t others = (word | (word + 0x7676767676767676)) & 0x8080808080808080;
    unsigned digits = others ? (unsigned)__builtin_ctzll(others) / 8 : 8;
    if (digits == 0 || (*at == '0' && digits > 1))
        return NULL;
    word <<= 64 - 8 * digits;
    word = (word * 2561 >> 8) & 0x00ff00ff00ff00ff;
    word = (word * 6553601 >> 16) & 0x0000ffff0000ffff;
    word = word * 42949672960001 >> 32;
    for (; !others && digits <= 10 && nci_is_digit(at[digits]); digits++)
        word = word * 10 + (uint64_t)(at[digits] - '0');
    *value = (uint32_t)word;
    return word < NCI_NONE ? at + digits : NULL;
}

/* What the fast path takes: lines of `width` cells, apart by one of the two separators. */
typedef struct pattern {
    char separators[2];
    size_t width, weight;
    bool dictionaries;
} pattern;

static inline bool is_separator(const pattern *p, char c) {
    return (c == p->separators[0]) | (c == p->separators[1]);
}

/* Passes the numbers after a line's second cell, and returns its '\n' or NULL. */
static const char *take_tail(const pattern *p, const char *at, double *weight) {
    *weight = 1;
    if (p->dictionaries)
        return is_separator(p, at[0]) && memcmp(at + 1, "{}\n", 3) == 0 ? at + 3 : NULL;
    for (size_t column = 2; column < p->width; column++) {
        if (!is_separator(p, *at))
            return NULL;
        const char *start = ++at;
        while (nci_is_digit(*at) || *at == '.' || *at == '-' || *at == 'e' || *at == '+')
            at++;
        size_t length = (size_t)(at - start);
        if (length == 0 || (column == p->weight && !nci_parse_real(start, length, weight)))
            return NULL;
    }
    return at;
}

static inline bool take_plain_line(const pattern *p, const char *line, nci_edge *edge,
                                   double *weight) {
    const char *at = take_integer(line, &edge->source);
    if (!at || !is_separator(p, *at) || !(at = take_integer(at + 1, &edge->target)))
        return false;
    return (p->width == 2 || (at = take_tail(p, at, weight))) && *at == '\n';
}

/* Takes lines for as long as they fit the pattern and the chunk has room. Their ends are found
 * first, so that the processor can start on a line before it is through with the last. */
static void take_plain_lines(const pattern *given, nci_chunk *chunk) {
    const pattern p = *given;
    const char *line = chunk->cursor.rest.text, *end = line + chunk->cursor.rest.length;
    nci_edge *ends = chunk->ends;
    double *weights = chunk->weights;
    size_t count = chunk->count, capacity = chunk->capacity;
    uint64_t line_ends = 0;
    for (const char *stretch = line; !line_ends && stretch < end; stretch += STRETCH) {
        for (line_ends = nci_find_newlines(stretch); line_ends; line_ends &= line_ends - 1) {
            if (line == end || count == capacity ||
                !take_plain_line(&p, line, &ends[count], &weights[count]))
                break;
            line = stretch + __builtin_ctzll(line_ends) + 1;
            count++;
        }
    }
    chunk->cursor.lines += count - chunk->count;
    chunk->cursor.rest = (nci_span){line, (size_t)(end - line)};
    chunk->count = count;
}

static bool find_pattern(const nci_dialect *dialect, const nci_columns *columns, pattern *p) {
    char delimiter = dialect->delimiter;
    *p = (pattern){{delimiter, delimiter == ' ' ? '\t' : delimiter},
                   dialect->width,
                   columns->weight,
                   columns->weight_key != NULL};
    bool weights_fit = columns->weight == NCI_NO_COLUMN ||
                       (columns->weight < p->width && dialect->point == NCI_MARK_DECIMAL);
    return columns->source == 0 && columns->target == 1 && columns->type == NCI_NO_COLUMN &&
           weights_fit && p->width >= 2 + (size_t)p->dictionaries && strchr(" \t,;|", delimiter) &&
           (dialect->most_cells == 0 || p->width <= dialect->most_cells) &&
           !strpbrk(dialect->comments, "0123456789");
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

static void note_oddities(nci_chunk *chunk, nci_span name) {
    uint64_t *lines = chunk->odd_lines;
    if (lines[NCI_ODD_SPACES] == 0 && has_odd_spaces(name))
        lines[NCI_ODD_SPACES] = chunk->cursor.lines;
    if (lines[NCI_ODD_NUMBER] == 0 && is_formatted_number(name))
        lines[NCI_ODD_NUMBER] = chunk->cursor.lines;
    if (lines[NCI_ODD_ERROR] == 0 && nci_starts_with_error(name))
        lines[NCI_ODD_ERROR] = chunk->cursor.lines;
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
        note_oddities(chunk, name);
    if (!integer && chunk->words++ == 0)
        chunk->word_line = chunk->cursor.lines;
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

static netcentral_status take_weight(netcentral_context *ctx, const nci_dialect *dialect,
                                     const nci_columns *columns, nci_chunk *chunk,
                                     const nci_record *row) {
    double *weight = &chunk->weights[chunk->count];
    nci_span cell = nci_record_cell(row, columns->weight);
    *weight = 1;
    if (columns->weight_key && nci_is_dictionary(row->cells[row->count - 1])) {
        cell = look_up(row->cells[row->count - 1], columns->weight_key);
        chunk->has_keyed_weights |= cell.length > 0;
    }
    if (cell.length == 0 && (columns->weight == NCI_NO_COLUMN || columns->optional_weight))
        return NETCENTRAL_OK;
    if (cell.length == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "column %zu has no weight; fill it in, or switch `weighted` off",
                        columns->weight + 1);
    netcentral_status status = nci_read_number(ctx, dialect, cell, weight);
    if (status != NETCENTRAL_OK)
        nci_set_message(ctx, "the weight %s", ctx->message);
    return status;
}

static netcentral_status take_type(netcentral_context *ctx, nci_span cell, bool any_type,
                                   uint8_t *type) {
    *type = nci_span_is(cell, "directed")            ? NCI_EDGE_DIRECTED
            : nci_span_is(cell, "undirected|mutual") ? NCI_EDGE_MUTUAL
                                                     : NCI_EDGE_UNSTATED;
    if (*type == NCI_EDGE_UNSTATED && cell.length > 0 && !any_type)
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
    return row->count == 3 && nci_is_number(row->cells[2]);
}

static netcentral_status check_shape(netcentral_context *ctx, const nci_dialect *dialect,
                                     const nci_columns *columns, const nci_record *row) {
    if (row->count == 1)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "an edge needs two nodes, but \"%.*s\" is the only cell%s",
                        NCI_SHOW(row->cells[0]),
                        dialect->width < 2 ? "; is the `delimiter` right?" : "");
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

static netcentral_status take_row(netcentral_context *ctx, const nci_dialect *dialect,
                                  const nci_columns *columns, nci_chunk *chunk,
                                  const nci_record *row) {
    nci_edge *edge = &chunk->ends[chunk->count];
    NCI_TRY(check_shape(ctx, dialect, columns, row));
    NCI_TRY(take_weight(ctx, dialect, columns, chunk, row));
    NCI_TRY(take_type(ctx, nci_record_cell(row, columns->type), columns->any_type,
                      &chunk->types[chunk->count]));
    NCI_TRY(take_name(ctx, dialect, columns, chunk, row, columns->source, &edge->source));
    NCI_TRY(take_name(ctx, dialect, columns, chunk, row, columns->target, &edge->target));
    chunk->has_extra_cells |= row->count > 2 && dialect->width == 2 && !columns->weight_key;
    chunk->count++;
    return NETCENTRAL_OK;
}

static netcentral_status take_lines(netcentral_context *ctx, const nci_dialect *dialect,
                                    const nci_columns *columns, nci_chunk *chunk) {
    pattern plain;
    bool has_pattern = find_pattern(dialect, columns, &plain);
    for (nci_record row;;) {
        NCI_TRY(make_room(ctx, chunk));
        if (has_pattern)
            take_plain_lines(&plain, chunk);
        if (chunk->count == chunk->capacity)
            continue;
        NCI_TRY(nci_cursor_next(ctx, dialect, &chunk->cursor, &row));
        if (!row.cells)
            return NETCENTRAL_OK;
        NCI_TRY(take_row(ctx, dialect, columns, chunk, &row));
    }
}

netcentral_status nci_chunk_parse(netcentral_context *ctx, const nci_dialect *dialect,
                                  const nci_columns *columns, nci_chunk *chunk) {
    chunk->count = chunk->names.count = chunk->names.byte_count = 0;
    chunk->cursor.lines = chunk->cursor.doubtful_line = chunk->words = 0;
    memset(chunk->odd_lines, 0, sizeof chunk->odd_lines);
    chunk->status = take_lines(ctx, dialect, columns, chunk);
    if (chunk->status != NETCENTRAL_ERROR_FORMAT)
        return chunk->status;
    memcpy(chunk->message, ctx->message, sizeof chunk->message);
    return NETCENTRAL_OK;
}

void nci_chunk_free(nci_chunk *chunk) {
    nci_cursor_free(&chunk->cursor);
    nci_texts_free(&chunk->names);
    nci_free(chunk->ends);
    nci_free(chunk->known);
    nci_free(chunk->weights);
    nci_free(chunk->types);
}
