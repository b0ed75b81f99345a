/* Turns whole lines into edges.
 *
 * It is fast because nearly every line of a big file is two integers and perhaps more numbers:
 * those are read eight digits at a time, straight into 32-bit pairs. Any line that is not exactly
 * of that kind goes through the table's general splitter, which alone refuses anything. */
#include "formats/edgelist/list.h"

#include "base/number.h"
#include "os/simd.h"

enum { BATCH = 1024, STRETCH = 64 };
_Static_assert((int)STRETCH <= NCI_TEXT_SLACK, "a stretch may pass the end of the text");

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
           columns->relation == NCI_NO_COLUMN && weights_fit &&
           p->width >= 2 + (size_t)p->dictionaries && strchr(" \t,;|", delimiter) &&
           (dialect->most_cells == 0 || p->width <= dialect->most_cells) &&
           !strpbrk(dialect->comments, "0123456789");
}

netcentral_status nci_chunk_take_lines(netcentral_context *ctx, const nci_list *list,
                                       const void *source, nci_chunk *chunk) {
    (void)source;
    pattern plain;
    bool has_pattern = find_pattern(&list->dialect, &list->columns, &plain);
    for (nci_record row;;) {
        NCI_TRY(nci_chunk_reserve(ctx, chunk, BATCH));
        if (has_pattern)
            take_plain_lines(&plain, chunk);
        if (chunk->count == chunk->capacity)
            continue;
        NCI_TRY(nci_cursor_next(ctx, &list->dialect, &chunk->cursor, &row));
        if (!row.cells)
            return NETCENTRAL_OK;
        NCI_TRY(nci_chunk_take_row(ctx, list, chunk, &row));
    }
}
