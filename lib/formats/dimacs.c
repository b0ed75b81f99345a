/* DIMACS: "c" comments, one line "p PROBLEM nodes edges", then "e" edges, "a" arcs and "n" nodes.
 * The PACE challenges use the same frame, with no letter before an edge. */
#include "formats/graph/fields.h"
#include "formats/graph/readers.h"

#define COMMENTS "cC%#"

typedef struct dimacs {
    nci_reading *reading;
    nci_claims claims;
    uint64_t nodes, edges;
    bool has_only_arcs;
    bool has_bounds; /* minimum-cost flow: an arc has a lower bound, a capacity and a cost */
    uint64_t records, balance;
} dimacs;

static bool probe_dimacs(const nci_probe *probe) {
    nci_span rest = nci_probe_lines(probe), line, word;
    if (!nci_span_record(&rest, COMMENTS, &line))
        return false;
    uint64_t sizes[4];
    return nci_span_word(&line, &word) && nci_span_is(word, "p") && nci_span_word(&line, &word) &&
           !nci_span_opens_with(word, "0123456789") &&
           nci_span_integers(line, sizes, NCI_LENGTH(sizes)) >= 2 &&
           /* An edge list may start with the edge from p to q, but its lines are all alike. */
           (nci_span_is(word, "edge|edges|col|sp|max|min|asn|mat|tw|cnf") ||
            !nci_span_record(&rest, COMMENTS, &line) || nci_span_integers(line, sizes, 3) > 0 ||
            (nci_span_word(&line, &word) && nci_span_is(word, "a|e|n") &&
             nci_span_word(&line, &word) && nci_span_integers(word, sizes, 1) == 1));
}

static netcentral_status read_problem(netcentral_context *ctx, dimacs *file) {
    nci_reading *reading = file->reading;
    nci_span line, word;
    NCI_TRY(nci_next_record(ctx, reading, COMMENTS, &line));
    if (!line.text || !nci_span_word(&line, &word) || !nci_span_is(word, "p") ||
        !nci_span_word(&line, &word))
        return NCI_MALFORMED(ctx, reading,
                             "expected a DIMACS problem line, such as \"p edge 5 7\"");
    if (nci_span_is(word, "cnf|wcnf|sat|hs|aux"))
        return NCI_MALFORMED(ctx, reading, "a DIMACS problem of the kind \"%.*s\" is not a graph",
                             NCI_SHOW(word));
    file->has_bounds = nci_span_is(word, "min");
    file->has_only_arcs = nci_span_is(word, "sp|max|min|asn");
    if (file->has_only_arcs)
        file->claims.orientation = NCI_DIRECTED;
    NCI_TRY(nci_take_count(ctx, reading, &line, "number of nodes", &file->nodes));
    NCI_TRY(nci_take_count(ctx, reading, &line, "number of edges", &file->edges));
    NCI_TRY(nci_reading_declare(ctx, reading, file->claims));
    NCI_TRY(nci_reading_expect(ctx, reading, file->nodes, file->edges));
    /* With sides, the edges tell which node is on which. */
    return nci_add_numbered_nodes(ctx, reading, 0, 1, reading->builder.bipartite ? 0 : file->nodes);
}

static netcentral_status read_edge(netcentral_context *ctx, dimacs *file, nci_span line, bool arc) {
    nci_reading *reading = file->reading;
    uint32_t ends[2] = {0};
    NCI_TRY(nci_take_index(ctx, reading, &line, "node", file->nodes, &ends[0]));
    NCI_TRY(nci_take_index(ctx, reading, &line, "node", file->nodes, &ends[1]));
    double weight = 1;
    bool weighted = line.length > 0;
    if (file->records > 0 && weighted != file->claims.weighted)
        return NCI_MALFORMED(ctx, reading, "this edge has %s weight, unlike the earlier ones",
                             weighted ? "a" : "no");
    if (weighted && file->has_bounds)
        NCI_TRY(nci_take_real(ctx, reading, &line, "lower bound", &weight));
    if (weighted)
        NCI_TRY(nci_take_real(ctx, reading, &line, "weight", &weight));

    if (weighted != file->claims.weighted || (arc && file->claims.orientation != NCI_DIRECTED)) {
        file->claims.weighted = weighted;
        file->claims.orientation = arc ? NCI_DIRECTED : file->claims.orientation;
        NCI_TRY(nci_reading_declare(ctx, reading, file->claims));
    }
    file->records++;
    file->balance += nci_edge_balance(ends[0], ends[1], weight);
    for (int side = 0; side < 2 && reading->builder.bipartite; side++)
        NCI_TRY(
            nci_builder_numbered_node(ctx, &reading->builder, side, ends[side] + 1, &ends[side]));
    return nci_reading_typed_edge(ctx, reading, (nci_edge){ends[0], ends[1]}, weight,
                                  arc || file->has_only_arcs ? NCI_EDGE_DIRECTED
                                                             : NCI_EDGE_UNDIRECTED);
}

static netcentral_status read_node(netcentral_context *ctx, const dimacs *file, nci_span line) {
    nci_reading *reading = file->reading;
    uint32_t node = 0;
    NCI_TRY(nci_take_index(ctx, reading, &line, "node", file->nodes, &node));
    line = nci_span_trim(line);
    if (line.length == 0 || reading->builder.bipartite)
        return NETCENTRAL_OK;
    return nci_builder_attribute(ctx, &reading->builder, 0, node, "value", line.text, line.length);
}

static netcentral_status read_line(netcentral_context *ctx, dimacs *file, nci_span line) {
    if (nci_span_opens_with(line, "0123456789"))
        return read_edge(ctx, file, line, false);
    nci_span word;
    nci_span_word(&line, &word);
    if (nci_span_is(word, "a"))
        return read_edge(ctx, file, line, true);
    if (nci_span_is(word, "e"))
        return read_edge(ctx, file, line, false);
    if (nci_span_is(word, "n"))
        return read_node(ctx, file, line);
    if (nci_span_is(word, "d|v|x|f")) /* how the graph was made, and colours fixed beforehand */
        return NETCENTRAL_OK;
    return NCI_MALFORMED(ctx, file->reading,
                         "after the problem line, a line starts with c, e, a or n, not \"%.*s\"",
                         NCI_SHOW(word));
}

/* Some colouring benchmarks list each edge twice and count it once, and some do the opposite. The
 * second kind looks like a file that is cut in half, which for a large one is unlikely. */
static netcentral_status check_count(netcentral_context *ctx, const dimacs *file) {
    enum { LARGE = 200 };
    bool undirected = file->claims.orientation == NCI_UNDIRECTED;
    if (file->records == file->edges ||
        (undirected && file->records == 2 * file->edges && file->balance == 0))
        return NETCENTRAL_OK;
    if (undirected && 2 * file->records == file->edges && file->records >= LARGE) {
        nci_notice(ctx,
                   "%s has exactly half of the %" PRIu64 " edges that it declares; the header is "
                   "taken to count each twice",
                   nci_text_name(file->reading->text), file->edges);
        return NETCENTRAL_OK;
    }
    return NCI_MALFORMED(
        ctx, file->reading, "%sthe header declares %" PRIu64 " edges, but there are %" PRIu64,
        file->records < file->edges ? "the file is cut off: " : "", file->edges, file->records);
}

static netcentral_status read_dimacs(netcentral_context *ctx, nci_reading *reading) {
    dimacs file = {.reading = reading};
    NCI_TRY(read_problem(ctx, &file));
    for (nci_span line;;) {
        NCI_TRY(nci_next_record(ctx, reading, COMMENTS, &line));
        if (!line.text)
            break;
        NCI_TRY(read_line(ctx, &file, line));
    }
    NCI_TRY(check_count(ctx, &file));
    return nci_require_weights(ctx, reading, file.claims.weighted);
}

const nci_reader nci_dimacs_reader = {"dimacs", false, probe_dimacs, read_dimacs};
