/* METIS: after the header, line v lists the neighbours of node v, so every edge stands twice. */
#include "formats/metis.h"

#include "base/memory.h"
#include "formats/graph/readers.h"

#include <stdio.h>

typedef struct metis {
    nci_reading *reading;
    nci_metis_header header;
    uint64_t entries, loops;
    uint64_t pairs; /* lines of exactly two entries */

    /* For each node, the balance of its edges to lower nodes, which its own line must bring to 0.
     * NULL if the user takes the lines for lists of arcs. */
    uint32_t *balances;
} metis;

bool nci_metis_parse_header(nci_span line, nci_metis_header *header) {
    uint64_t fields[4] = {0};
    if (nci_span_integers(line, fields, 4) < 2)
        return false;
    uint64_t code = fields[2], weights = fields[3];
    *header = (nci_metis_header){fields[0], fields[1], code / 100 == 1, code % 10 == 1, 0};
    if (code / 10 % 10 == 1)
        header->node_weights = (size_t)NCI_MAX(weights, 1);
    return code / 100 <= 1 && code / 10 % 10 <= 1 && code % 10 <= 1 &&
           weights <= (header->node_weights ? NCI_METIS_MAX_WEIGHTS : 1);
}

static netcentral_status take_attribute(netcentral_context *ctx, nci_reading *reading,
                                        nci_span *line, uint32_t node, const char *key) {
    nci_span ahead = *line, field;
    double value = 0;
    NCI_TRY(nci_take_real(ctx, reading, line, "node's size or weight", &value));
    nci_span_word(&ahead, &field);
    return nci_builder_attribute(ctx, &reading->builder, 0, node, key, field.text, field.length);
}

static netcentral_status take_attributes(netcentral_context *ctx, const metis *file, nci_span *line,
                                         uint32_t node) {
    if (file->header.has_sizes)
        NCI_TRY(take_attribute(ctx, file->reading, line, node, "size"));
    for (size_t i = 0; i < file->header.node_weights; i++) {
        char key[32] = "weight";
        if (i > 0)
            snprintf(key, sizeof key, "weight%zu", i + 1);
        NCI_TRY(take_attribute(ctx, file->reading, line, node, key));
    }
    return NETCENTRAL_OK;
}

static netcentral_status add_entry(netcentral_context *ctx, metis *file, uint32_t node,
                                   uint32_t other, double weight) {
    file->entries++;
    file->loops += other == node;
    if (!file->balances)
        return nci_reading_edge(ctx, file->reading, node, other, weight);
    double counted = file->reading->builder.edges.weighted ? weight : 1;
    file->balances[NCI_MAX(node, other)] += (uint32_t)nci_edge_balance(node, other, counted);
    return other < node ? NETCENTRAL_OK : nci_reading_edge(ctx, file->reading, node, other, weight);
}

static netcentral_status read_node(netcentral_context *ctx, metis *file, uint32_t node,
                                   nci_span line) {
    nci_reading *reading = file->reading;
    NCI_TRY(take_attributes(ctx, file, &line, node));
    uint64_t entries_before = file->entries;
    while (line.length > 0) {
        uint32_t other = 0;
        double weight = 1;
        NCI_TRY(nci_take_index(ctx, reading, &line, "node", file->header.nodes, &other));
        if (file->header.has_edge_weights)
            NCI_TRY(nci_take_real(ctx, reading, &line, "edge's weight", &weight));
        NCI_TRY(add_entry(ctx, file, node, other, weight));
    }
    file->pairs += file->entries - entries_before == 2;
    if (file->balances && file->balances[node] != 0)
        return NCI_MALFORMED(ctx, reading,
                             "the list of node %" PRIu32 " disagrees with the earlier lists, but "
                             "METIS has every edge at both ends, at equal weight; for lists of "
                             "arcs, set `directed`",
                             node + 1);
    return NETCENTRAL_OK;
}

static netcentral_status read_nodes(netcentral_context *ctx, metis *file) {
    nci_reading *reading = file->reading;
    const nci_metis_header *header = &file->header;
    uint64_t node = 0;
    nci_text_set_line_rule(reading->text, (nci_line_rule){true, ' ', "%#"});
    for (nci_span line;;) {
        NCI_TRY(nci_text_line(ctx, reading->text, &line));
        if (!line.text)
            break;
        line = nci_span_trim(line);
        if (nci_span_opens_with(line, "%") || (node == header->nodes && line.length == 0))
            continue;
        if (node == header->nodes)
            return NCI_MALFORMED(ctx, reading,
                                 "there are more lines than the %" PRIu64 " nodes of the header",
                                 node);
        NCI_TRY(read_node(ctx, file, (uint32_t)node++, line));
    }

    /* Editors drop empty lines at the end, so those of isolated nodes may be missing. */
    bool complete = nci_metis_counts_agree(header, file->entries, file->loops) ||
                    (!file->balances && file->entries == header->edges);
    for (uint64_t v = node; file->balances && v < header->nodes; v++)
        complete = complete && file->balances[v] == 0;
    if (complete)
        return NETCENTRAL_OK;
    if (node < header->nodes)
        return NCI_MALFORMED(ctx, reading,
                             "the file is cut off: it ends after %" PRIu64 " of %" PRIu64 " nodes",
                             node, header->nodes);
    return NCI_MALFORMED(ctx, reading,
                         "the header declares %" PRIu64 " edges, but the lists have %" PRIu64
                         " entries instead of twice that",
                         header->edges, file->entries);
}

static netcentral_status read_file(netcentral_context *ctx, metis *file) {
    nci_reading *reading = file->reading;
    nci_span line;
    NCI_TRY(nci_next_record(ctx, reading, "%", &line));
    if (!line.text || !nci_metis_parse_header(line, &file->header))
        return NCI_MALFORMED(ctx, reading,
                             "expected a METIS header: the numbers of nodes and edges, and perhaps "
                             "a code such as 011 and a count of weights up to %d",
                             NCI_METIS_MAX_WEIGHTS);
    if (reading->config->bipartite == 1)
        return NCI_MALFORMED(ctx, reading, "`bipartite` is set, but METIS does not tell the sides");
    bool weighted = file->header.has_edge_weights;
    NCI_TRY(nci_require_weights(ctx, reading, weighted));
    NCI_TRY(nci_reading_declare(ctx, reading, (nci_claims){.weighted = weighted}));
    NCI_TRY(nci_reading_expect(ctx, reading, file->header.nodes, file->header.edges));
    NCI_TRY(nci_add_numbered_nodes(ctx, reading, 0, 1, file->header.nodes));
    if (reading->builder.orientation == NCI_UNDIRECTED) {
        file->balances = NCI_NEW(ctx, uint32_t, file->header.nodes);
        if (!file->balances)
            return NETCENTRAL_ERROR_MEMORY;
    }
    return read_nodes(ctx, file);
}

static netcentral_status read_metis(netcentral_context *ctx, nci_reading *reading) {
    metis file = {.reading = reading};
    netcentral_status status = read_file(ctx, &file);
    nci_free(file.balances);
    if (!nci_format_is(reading->config, "auto"))
        return status;
    if (status == NETCENTRAL_OK && file.pairs == file.header.nodes &&
        !nci_metis_has_extension(reading->stream))
        nci_notice(ctx, "%s: read as METIS, though it could be an edge list; `format` settles it",
                   nci_text_name(reading->text));
    if (status == NETCENTRAL_ERROR_FORMAT)
        nci_set_message(ctx, "%s (read as METIS; if it is not, set `format`)", ctx->message);
    return status;
}

const nci_reader nci_metis_reader = {"metis", false, nci_metis_probe, read_metis};
