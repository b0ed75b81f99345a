/* The Trivial Graph Format: lines "id label", a line "#", and lines "source target label". */
#include "base/number.h"
#include "formats/graph/document.h"
#include "formats/graph/readers.h"

static netcentral_status read_node(netcentral_context *ctx, nci_document *document, nci_span id,
                                   nci_span label) {
    uint32_t node = 0;
    NCI_TRY(nci_document_declare_node(ctx, document, id, &node));
    return nci_document_node_value(ctx, document, node, nci_span_of("label"), nci_span_trim(label));
}

static netcentral_status read_edge(netcentral_context *ctx, nci_document *document, nci_span source,
                                   nci_span rest, bool *has_numbers) {
    nci_span target;
    double number;
    if (!nci_span_word(&rest, &target))
        return NCI_DOCUMENT_FAIL(ctx, document, "the line ends before the target");
    rest = nci_span_trim(rest);
    *has_numbers |= nci_field_is_real(document->reading, rest, &number);
    nci_document_open_edge(document);
    NCI_TRY(nci_document_edge_end(ctx, document, 0, source));
    NCI_TRY(nci_document_edge_end(ctx, document, 1, target));
    NCI_TRY(nci_document_edge_value(ctx, document, nci_span_of("label"), rest));
    return nci_document_close_edge(ctx, document, NCI_EDGE_UNSTATED);
}

static netcentral_status read_lines(netcentral_context *ctx, nci_document *document) {
    nci_reading *reading = document->reading;
    bool in_edges = false, has_numbers = false;
    for (nci_span line, first;;) {
        NCI_TRY(nci_next_record(ctx, reading, "", &line));
        if (!line.text)
            break;
        document->line = nci_text_line_number(reading->text);
        nci_span_word(&line, &first);
        if (!nci_span_is(first, "#"))
            NCI_TRY(in_edges ? read_edge(ctx, document, first, line, &has_numbers)
                             : read_node(ctx, document, first, line));
        else if (in_edges)
            return NCI_DOCUMENT_FAIL(ctx, document, "TGF has only one line #, and no comments");
        else
            in_edges = true;
    }
    if (!in_edges)
        return NCI_MALFORMED(ctx, reading,
                             "the file ends without the line # of TGF; if it is a list of edges, "
                             "set `format` to edgelist");
    if (has_numbers && reading->config->weighted == NCI_AUTO && !reading->config->weight)
        nci_notice(ctx, "%s: ignored the numbers that label edges; `weighted` makes them weights",
                   nci_text_name(reading->text));
    return nci_document_finish(ctx, document);
}

static netcentral_status read_tgf(netcentral_context *ctx, nci_reading *reading) {
    nci_document document = {reading, .weight_keys = reading->config->weighted == 1 ? "label" : ""};
    netcentral_status status = read_lines(ctx, &document);
    nci_document_free(&document);
    return status;
}

static bool probe_tgf(const nci_probe *probe) {
    return nci_stream_has_extension(probe->stream, ".tgf");
}

const nci_reader nci_tgf_reader = {"tgf", false, probe_tgf, read_tgf};

static bool is_declared(const nci_key_index *ids, nci_span word) {
    return nci_text_index_find(&ids->index, &ids->texts, word.text, word.length) != NCI_NONE;
}

/* Whether all of the lines, or at least half, start with two declared nodes. */
static nci_likeness judge_edges(const nci_key_index *ids, nci_span edges) {
    size_t count = 0, joined = 0;
    for (nci_span line, source, target; nci_span_record(&edges, "", &line); count++)
        joined += nci_span_word(&line, &source) && nci_span_word(&line, &target) &&
                  is_declared(ids, source) && is_declared(ids, target);
    return joined == 0 || 2 * joined < count ? NCI_UNLIKE
           : joined < count                  ? NCI_POSSIBLE
                                             : NCI_CERTAIN;
}

/* Labels are unlike targets if some are missing, or if they are words and the ids are numbers. */
static nci_likeness judge_labels(const nci_key_index *ids, nci_span nodes) {
    bool bare = false, numbered = true, loops = true, linked = false;
    for (nci_span line, id, label; nci_span_record(&nodes, "", &line);) {
        uint64_t number;
        nci_span_word(&line, &id);
        bare |= !nci_span_word(&line, &label);
        numbered &= nci_parse_integer(id.text, id.length, &number) &&
                    (line.length > 0 || !nci_parse_integer(label.text, label.length, &number));
        loops &= nci_span_equals(id, label);
        linked |= is_declared(ids, label) && !nci_span_equals(id, label);
    }
    return bare || loops || (numbered && !linked) ? NCI_CERTAIN
           : linked                               ? NCI_UNLIKE
                                                  : NCI_POSSIBLE;
}

static netcentral_status judge(netcentral_context *ctx, nci_span nodes, nci_span edges,
                               nci_key_index *ids, nci_likeness *likeness) {
    for (nci_span rest = nodes, line, id; nci_span_record(&rest, "", &line);) {
        uint32_t count = (uint32_t)ids->texts.count, position = 0;
        nci_span_word(&line, &id);
        NCI_TRY(nci_texts_intern(ctx, &ids->texts, &ids->index, id.text, id.length, &position));
        if (position < count || nci_span_is(id, "#|%"))
            return NETCENTRAL_OK;
    }
    nci_likeness of_edges = judge_edges(ids, edges), of_labels = judge_labels(ids, nodes);
    *likeness = NCI_MIN(of_edges, of_labels);
    return NETCENTRAL_OK;
}

netcentral_status nci_tgf_likeness(netcentral_context *ctx, const nci_probe *probe,
                                   nci_likeness *likeness) {
    nci_span lines = nci_probe_lines(probe), edges = lines, line;
    *likeness = NCI_UNLIKE;
    if (!memchr(lines.text, '#', lines.length))
        return NETCENTRAL_OK;
    while (nci_span_record(&edges, "", &line) && !nci_span_is(line, "#"))
        continue;
    if (edges.length == 0)
        return NETCENTRAL_OK;
    nci_key_index ids = {0};
    netcentral_status status =
        judge(ctx, (nci_span){lines.text, (size_t)(line.text - lines.text)}, edges, &ids, likeness);
    nci_key_index_free(&ids);
    return status;
}
