/* Matrix Market: a banner, comments, a line of sizes, and then one entry to a line. */
#include "formats/graph/matrix.h"
#include "formats/graph/readers.h"

#include <math.h>

typedef enum symmetry { GENERAL, SYMMETRIC, SKEW } symmetry;

typedef struct market {
    nci_reading *reading;
    nci_matrix matrix;
    bool has_banner, dense;
    symmetry symmetry;
    size_t values; /* numbers in an entry after its row and column */
} market;

static bool is_banner(nci_span line, nci_span *rest) {
    size_t marks = 0;
    while (marks < line.length && line.text[marks] == '%')
        marks++;
    *rest = nci_span_after(line, marks);
    nci_span word;
    return marks > 0 && nci_span_word(rest, &word) && nci_span_is(word, "matrixmarket");
}

/* Without its banner a matrix would pass for an edge list, and its sizes for an edge. */
static bool is_bare_matrix(const nci_probe *probe) {
    nci_span rest = nci_probe_lines(probe), line;
    uint64_t sizes[3], entries = 0;
    if (!nci_span_record(&rest, "%", &line) || nci_span_integers(line, sizes, 3) != 3)
        return false;
    bool pairs = true;
    for (; nci_span_record(&rest, "%", &line); entries++) {
        nci_span ends = line, word;
        for (int end = 0; end < 2; end++)
            if (!nci_span_word(&line, &word))
                return false;
        ends.length = (size_t)(word.text + word.length - ends.text);
        uint64_t at[2];
        if (nci_span_integers(ends, at, 2) != 2 || at[0] - 1 >= sizes[0] || at[1] - 1 >= sizes[1])
            return false;
        pairs = pairs && !nci_span_word(&line, &word);
    }
    if (nci_stream_has_extension(probe->stream, ".mtx"))
        return entries <= sizes[2];
    return pairs && sizes[0] == sizes[1] && entries > 2 &&
           (probe->whole ? entries == sizes[2] : entries <= sizes[2]);
}

static bool probe_mtx(const nci_probe *probe) {
    nci_span rest = probe->head, line, words;
    while (nci_span_record(&rest, "", &line) && line.text[0] == '%')
        if (is_banner(line, &words))
            return true;
    return is_bare_matrix(probe);
}

static netcentral_status read_banner(netcentral_context *ctx, market *file, nci_span words) {
    file->has_banner = true;
    file->values = 1;
    for (nci_span word; nci_span_word(&words, &word);) {
        if (nci_span_is(word, "array"))
            file->dense = true;
        else if (nci_span_is(word, "pattern"))
            file->values = 0;
        else if (nci_span_is(word, "complex"))
            file->values = 2;
        else if (nci_span_is(word, "symmetric|hermitian"))
            file->symmetry = SYMMETRIC;
        else if (nci_span_is(word, "skew-symmetric"))
            file->symmetry = SKEW;
        else if (!nci_span_is(word, "matrix|coordinate|real|double|integer|unsigned-integer|"
                                    "general|asymmetric|unsymmetric"))
            return NCI_MALFORMED(ctx, file->reading,
                                 "\"%.*s\" is no word of a Matrix Market banner for a matrix",
                                 NCI_SHOW(word));
    }
    if (file->dense && file->values == 0)
        return NCI_MALFORMED(ctx, file->reading, "a matrix cannot be both array and pattern");
    file->matrix.claims.orientation =
        file->symmetry == SYMMETRIC ? NCI_UNDIRECTED : NCI_DIRECTED_UNLESS_SYMMETRIC;
    return NETCENTRAL_OK;
}

/* SuiteSparse says "% kind: directed graph". KONECT and our own writer say "% asym" or "% bip". */
static void read_comment(market *file, nci_span comment) {
    nci_span word;
    if (file->symmetry == SYMMETRIC || !nci_span_word(&comment, &word) ||
        !nci_span_is(word, "kind:|asym|bip"))
        return;
    do {
        if (nci_span_is(word, "directed|asym"))
            file->matrix.claims.orientation = NCI_DIRECTED;
        file->matrix.claims.bipartite |= nci_span_is(word, "bipartite|bip");
    } while (nci_span_word(&comment, &word));
}

static netcentral_status read_header(netcentral_context *ctx, market *file) {
    nci_reading *reading = file->reading;
    nci_matrix *matrix = &file->matrix;
    nci_span line, words;
    for (;;) {
        NCI_TRY(nci_next_record(ctx, reading, "", &line));
        if (!line.text)
            return NCI_MALFORMED(ctx, reading, "the file ends before the sizes of the matrix");
        if (line.text[0] != '%')
            break;
        if (!file->has_banner && is_banner(line, &words))
            NCI_TRY(read_banner(ctx, file, words));
        else
            read_comment(file, nci_span_after(line, 1));
    }
    NCI_TRY(nci_take_count(ctx, reading, &line, "number of rows", &matrix->rows));
    NCI_TRY(nci_take_count(ctx, reading, &line, "number of columns", &matrix->columns));
    if (!file->dense && line.length == 0)
        return NCI_MALFORMED(ctx, reading,
                             "expected the numbers of rows, columns and entries; if the file has "
                             "no such line, set `format` to edgelist");
    if (!file->dense)
        NCI_TRY(nci_take_count(ctx, reading, &line, "number of entries", &matrix->entries));
    if (file->symmetry != GENERAL && matrix->rows != matrix->columns)
        return NCI_MALFORMED(ctx, reading, "a symmetric matrix must be square");
    return nci_take_nothing(ctx, reading, line);
}

/* Banners on Network Repository may be wrong about values, so the first entry decides. */
static netcentral_status look_at_first_entry(netcentral_context *ctx, market *file) {
    nci_span ahead, line, word;
    NCI_TRY(nci_text_peek(ctx, file->reading->text, 1 << 12, &ahead));
    size_t fields = 0;
    ahead = nci_probe_lines(&(nci_probe){.head = ahead});
    if (nci_span_record(&ahead, "%", &line))
        while (nci_span_word(&line, &word))
            fields++;
    if (fields == 2 && file->values == 1) {
        nci_notice(ctx, "%s: the banner promises values, but the entries have none",
                   nci_text_name(file->reading->text));
        file->matrix.claims.weighted = false;
        file->values = 0;
    } else if (file->values == 0 && fields == 3) {
        file->matrix.claims.values = "column 3";
        file->values = 1;
    }
    return NETCENTRAL_OK;
}

static netcentral_status take_value(netcentral_context *ctx, const market *file, nci_span *line,
                                    double *value) {
    *value = 1;
    if (file->values > 0)
        NCI_TRY(nci_take_real(ctx, file->reading, line, "value", value));
    if (file->values > 1) {
        double imaginary = 0;
        NCI_TRY(nci_take_real(ctx, file->reading, line, "imaginary part", &imaginary));
        *value = hypot(*value, imaginary);
    }
    return NETCENTRAL_OK;
}

static netcentral_status add_entry(netcentral_context *ctx, const market *file, uint32_t i,
                                   uint32_t j, double value) {
    nci_reading *reading = file->reading;
    if (file->symmetry == SYMMETRIC && !reading->builder.bipartite)
        return nci_reading_typed_edge(ctx, reading, (nci_edge){i, j}, value, NCI_EDGE_MUTUAL);
    NCI_TRY(nci_reading_edge(ctx, reading, i, j, value));
    if (file->symmetry == GENERAL || i == j)
        return NETCENTRAL_OK;
    bool negated = file->symmetry == SKEW && file->values == 1;
    return nci_reading_edge(ctx, reading, j, i, negated ? -value : value);
}

static netcentral_status next_entry(netcentral_context *ctx, const market *file, uint64_t done,
                                    uint64_t count, nci_span *line) {
    NCI_TRY(nci_next_record(ctx, file->reading, "%", line));
    if (line->text)
        return NETCENTRAL_OK;
    return NCI_MALFORMED(ctx, file->reading,
                         "the file is cut off: it ends after %" PRIu64 " of %" PRIu64 " entries",
                         done, count);
}

static netcentral_status read_coordinates(netcentral_context *ctx, const market *file) {
    const nci_matrix *matrix = &file->matrix;
    for (uint64_t done = 0; done < matrix->entries; done++) {
        nci_span line;
        uint32_t row = 0, column = 0;
        double value = 0;
        NCI_TRY(next_entry(ctx, file, done, matrix->entries, &line));
        NCI_TRY(nci_take_index(ctx, file->reading, &line, "row", matrix->rows, &row));
        NCI_TRY(nci_take_index(ctx, file->reading, &line, "column", matrix->columns, &column));
        NCI_TRY(take_value(ctx, file, &line, &value));
        NCI_TRY(nci_take_nothing(ctx, file->reading, line));
        NCI_TRY(add_entry(ctx, file, row, column, value));
    }
    return NETCENTRAL_OK;
}

/* Column by column; of a symmetric matrix only the lower triangle. */
static netcentral_status read_array(netcentral_context *ctx, const market *file) {
    uint64_t rows = file->matrix.rows, count = rows * file->matrix.columns, done = 0;
    if (file->symmetry != GENERAL)
        count = (file->symmetry == SKEW ? count - rows : count + rows) / 2;
    for (uint32_t column = 0; done < count; column++) {
        uint32_t row = file->symmetry == GENERAL ? 0 : column + (file->symmetry == SKEW);
        for (; row < rows; row++) {
            nci_span line;
            double value = 0;
            NCI_TRY(next_entry(ctx, file, done++, count, &line));
            NCI_TRY(take_value(ctx, file, &line, &value));
            NCI_TRY(nci_take_nothing(ctx, file->reading, line));
            if (value != 0)
                NCI_TRY(add_entry(ctx, file, row, column, value));
        }
    }
    return NETCENTRAL_OK;
}

static netcentral_status read_mtx(netcentral_context *ctx, nci_reading *reading) {
    market file = {reading, .matrix.first = 1};
    NCI_TRY(read_header(ctx, &file));
    if (!file.has_banner)
        nci_notice(ctx,
                   "%s: read as Matrix Market without a banner; if the first line is an edge, set "
                   "`format` to edgelist",
                   nci_text_name(reading->text));
    file.matrix.claims.weighted = file.values > 0;
    if (!file.dense)
        NCI_TRY(look_at_first_entry(ctx, &file));
    NCI_TRY(nci_matrix_begin(ctx, reading, &file.matrix));
    if (file.values == 2)
        nci_matrix_notice_moduli(ctx, reading);
    NCI_TRY(file.dense ? read_array(ctx, &file) : read_coordinates(ctx, &file));

    nci_span line;
    NCI_TRY(nci_next_record(ctx, reading, "%", &line));
    if (line.text)
        return NCI_MALFORMED(ctx, reading, "there are more entries than the header declares");
    return NETCENTRAL_OK;
}

const nci_reader nci_mtx_reader = {"mtx", false, probe_mtx, read_mtx};
