/* A Parquet or Arrow file as a list of edges. */
#include "formats/columnar/columnar.h"

#include "formats/edgelist/edgelist.h"

static bool says(const nci_columnar *file, const char *key) {
    return nci_span_is(nci_columnar_metadata(file, key), "true");
}

static netcentral_status reserve_edges(netcentral_context *ctx, const nci_columnar *file,
                                       nci_reading *reading) {
    nci_span digits = nci_columnar_metadata(file, NCI_ROWS_KEY);
    uint64_t rows;
    return nci_parse_integer(digits.text, digits.length, &rows)
               ? nci_spool_reserve(ctx, &reading->spool, rows)
               : NETCENTRAL_OK;
}

static netcentral_status read_edges(netcentral_context *ctx, nci_reading *reading) {
    nci_columnar file;
    netcentral_status status = nci_columnar_open(ctx, reading->stream, true, &file);
    if (status == NETCENTRAL_OK)
        status = reserve_edges(ctx, &file, reading);
    if (status == NETCENTRAL_OK) {
        nci_claims claims = {
            .orientation = says(&file, NCI_DIRECTED_KEY) ? NCI_DIRECTED : NCI_UNDIRECTED,
            .bipartite = says(&file, NCI_BIPARTITE_KEY),
            .exact_names = nci_columnar_metadata(&file, NCI_DIRECTED_KEY).length > 0,
        };
        status = nci_read_edge_stream(ctx, reading, &file.rows, claims);
    }
    return nci_columnar_close(&file, status);
}

static bool is_parquet(const nci_probe *probe) {
    return nci_columnar_format(probe->head) == NETCENTRAL_PARQUET;
}

static bool is_arrow(const nci_probe *probe) {
    return nci_columnar_format(probe->head) && !is_parquet(probe);
}

static const nci_reader parquet_reader = {"parquet", true, is_parquet, read_edges};
static const nci_reader arrow_reader = {"arrow", true, is_arrow, read_edges};

const nci_reader *const nci_columnar_readers[] = {&parquet_reader, &arrow_reader, NULL};
