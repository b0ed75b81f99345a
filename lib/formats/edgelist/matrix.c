/* A matrix in text or in a table, as pandas, R, Gephi, igraph and spreadsheets save it. The entry
 * in row i and column j is an edge from i to j; a zero or an empty cell is none. */
#include "formats/edgelist/matrix.h"

#include "base/memory.h"

typedef struct matrix {
    nci_reading *reading;
    nci_records *records;
    nci_origin origin;
    uint64_t line; /* of the row that is being read */
    uint64_t missing;
    nci_claims claims;
    size_t first;      /* the first column of entries: 1 if rows start with their names */
    size_t order;      /* the number of such columns */
    uint32_t *columns; /* their nodes */
} matrix;

static netcentral_status add_named(netcentral_context *ctx, const matrix *m, int side,
                                   nci_span name, uint32_t *node) {
    if (name.length == 0 || name.length > NCI_MAX_NAME_LENGTH)
        return nci_fail_at(ctx, m->origin, m->line,
                           "each row and column needs a name of 1 to %d bytes",
                           NCI_MAX_NAME_LENGTH);
    return nci_builder_node(ctx, &m->reading->builder, side, name.text, name.length, node);
}

/* A node that the header names, or else the one with this number. */
static netcentral_status add_nth(netcentral_context *ctx, const matrix *m, int side, size_t index,
                                 uint32_t *node) {
    const nci_record *header = nci_records_header(m->records);
    if (header->count > 0 && (side == 1 || !m->reading->builder.bipartite))
        return add_named(ctx, m, side, nci_record_cell(header, m->first + index), node);
    return nci_builder_numbered_node(ctx, &m->reading->builder, side, index, node);
}

static netcentral_status add_entries(netcentral_context *ctx, matrix *m, uint32_t source,
                                     const nci_record *row) {
    for (size_t column = m->first; column < row->count; column++) {
        double value = 0;
        if (nci_span_is(row->cells[column], "true|false"))
            value = nci_lower(row->cells[column].text[0]) == 't';
        else if (nci_is_missing_mark(row->cells[column]))
            m->missing++;
        else if (row->cells[column].length > 0)
            NCI_TRY(nci_records_real(ctx, m->records, row->cells[column], &value));
        if (value == 0)
            continue;
        if (value != 1 && !m->claims.weighted) {
            m->claims.weighted = true;
            NCI_TRY(nci_reading_declare(ctx, m->reading, m->claims));
        }
        NCI_TRY(nci_reading_edge(ctx, m->reading, source, m->columns[column - m->first], value));
    }
    return NETCENTRAL_OK;
}

static netcentral_status read_rows(netcentral_context *ctx, matrix *m) {
    bool square = !m->reading->builder.bipartite,
         has_header = nci_records_header(m->records)->count > 0;
    size_t count = 0;
    for (size_t column = 0; column < m->order; column++)
        NCI_TRY(add_nth(ctx, m, 1, column, &m->columns[column]));
    for (nci_record row;; count++) {
        uint32_t source;
        NCI_TRY(nci_records_next(ctx, m->records, &row));
        if (!row.cells)
            break;
        m->line = row.line;
        if (has_header ? row.count > m->first + m->order : row.count != m->order)
            return nci_fail_at(ctx, m->origin, row.line, "%zu entries in a matrix of %zu columns",
                               row.count - m->first, m->order);
        if (square && count >= m->order)
            continue;
        NCI_TRY(m->first ? add_named(ctx, m, 0, row.cells[0], &source)
                         : add_nth(ctx, m, 0, count, &source));
        NCI_TRY(add_entries(ctx, m, source, &row));
    }
    if (square && count != m->order)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s has %zu rows and %zu columns, so it is no square matrix; set "
                        "`bipartite`, or if it lists edges, name the `source` and `target` columns",
                        m->origin.name, count, m->order);
    return NETCENTRAL_OK;
}

netcentral_status nci_read_matrix(netcentral_context *ctx, nci_reading *reading,
                                  nci_records *records) {
    matrix m = {reading, records, nci_records_origin(records),
                .line = NCI_MAX(1, nci_records_header(records)->line)};
    size_t count;
    nci_records_sample(records, &count);
    if (count == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s is empty: it has no rows", m.origin.name);
    nci_matrix_layout layout = nci_choose_matrix_layout(ctx, records, reading->config);
    nci_report_columns(records, NULL, &reading->report);
    reading->format = "matrix";
    m.first = layout.first;
    m.order = layout.order;
    m.claims.weighted = reading->config->weighted == 1;
    m.claims.bipartite = layout.bipartite;
    m.claims.orientation = m.claims.bipartite ? NCI_UNDIRECTED : NCI_DIRECTED_UNLESS_SYMMETRIC;
    NCI_TRY(nci_reading_declare(ctx, reading, m.claims));
    m.columns = NCI_NEW(ctx, uint32_t, m.order);
    netcentral_status status = m.columns ? read_rows(ctx, &m) : NETCENTRAL_ERROR_MEMORY;
    nci_free(m.columns);
    if (status == NETCENTRAL_OK && m.missing > 0)
        nci_notice(ctx, "%s: took marks for a missing value (%" PRIu64 ") for no edge",
                   m.origin.name, m.missing);
    return status;
}
