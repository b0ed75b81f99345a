/* Tells METIS from an edge list, though both are lines of integers.
 *
 * The head of the file is read as METIS, and the evidence weighed. In a valid file the counts
 * agree, and the nodes list each other. A damaged one must be claimed too, or it would pass for an
 * edge list, so it is enough that the lines have a shape that no edge list has. */
#include "base/number.h"
#include "formats/metis.h"

enum { TALLIES = 1 << 15 };

typedef struct evidence {
    uint64_t lines, last_filled; /* of nodes; the number of the last that is not empty */
    uint64_t entries, loops;
    uint64_t faults;          /* entries that name no node, and lines with fields missing */
    uint64_t checked;         /* entries between two nodes whose lines are both in the head */
    uint64_t unmatched;       /* about how many of those lack their reverse */
    uint64_t blanks, singles; /* lines of no field, and of one */
    size_t narrowest, widest; /* in fields, of the lines that are not empty */
    uint8_t tallies[TALLIES]; /* by hash of a pair: its entries upwards less those downwards */
} evidence;

static bool weigh_line(const nci_metis_header *header, nci_span line, uint64_t known,
                       evidence *seen) {
    size_t leading = header->has_sizes + header->node_weights, width = 0;
    size_t stride = 1 + header->has_edge_weights;
    uint64_t node = ++seen->lines;
    for (nci_span word; nci_span_word(&line, &word); width++) {
        uint64_t other = 0;
        double weight = 0;
        if (width < leading || (width - leading) % stride != 0) {
            if (!nci_parse_real(word.text, word.length, &weight))
                return false;
            continue;
        }
        seen->entries++;
        if (!nci_parse_integer(word.text, word.length, &other) || other - 1 >= header->nodes) {
            seen->faults++;
        } else if (other == node) {
            seen->loops++;
        } else if (other <= known) {
            seen->checked++;
            uint64_t hash = nci_edge_balance(NCI_MIN(node, other), NCI_MAX(node, other), 1);
            seen->tallies[hash % TALLIES] += node < other ? 1 : UINT8_MAX;
        }
    }
    seen->blanks += width == 0;
    if (width > 0) {
        seen->faults += width < leading || (width - leading) % stride != 0;
        seen->singles += width == 1;
        seen->last_filled = node;
        seen->narrowest = NCI_MIN(seen->narrowest, width);
        seen->widest = NCI_MAX(seen->widest, width);
    }
    return true;
}

static bool next_node_line(nci_span *rest, nci_span *line) {
    while (nci_span_line(rest, line))
        if (!nci_span_opens_with(nci_span_trim(*line), "%"))
            return true;
    return false;
}

static bool weigh(const nci_metis_header *header, nci_span body, bool named, evidence *seen) {
    *seen = (evidence){.narrowest = SIZE_MAX};
    uint64_t known = 0;
    nci_span line;
    for (nci_span rest = body; next_node_line(&rest, &line);)
        known++;
    while (next_node_line(&body, &line))
        if (!weigh_line(header, line, known, seen) || (!named && seen->last_filled > header->nodes))
            return false;
    for (size_t i = 0; i < TALLIES; i++)
        seen->unmatched += NCI_MIN(seen->tallies[i], 256 - seen->tallies[i]);
    return true;
}

bool nci_metis_has_extension(const nci_stream *stream) {
    return nci_stream_has_extension(stream, ".graph") ||
           nci_stream_has_extension(stream, ".metis") || nci_stream_has_extension(stream, ".chaco");
}

bool nci_metis_probe(const nci_probe *probe) {
    nci_span body = nci_probe_lines(probe), line;
    nci_metis_header header;
    evidence seen;
    bool named = nci_metis_has_extension(probe->stream);
    if (!nci_span_record(&body, "%", &line) || !nci_metis_parse_header(line, &header) ||
        !weigh(&header, body, named, &seen))
        return false;
    bool ragged = seen.narrowest < seen.widest;
    if (seen.widest == 0) /* no edges, or a first line that is longer than the head */
        return named || !probe->whole ||
               (header.edges == 0 && seen.lines == header.nodes && header.nodes > 1);
    if (named && (ragged || seen.widest > 4 || seen.widest == 1))
        return true;
    if (seen.last_filled > header.nodes || seen.faults > 1 + seen.entries / 10)
        return false;

    bool sound = seen.faults == 0 && seen.unmatched == 0 && (named || seen.loops <= seen.checked);
    bool counted = nci_metis_counts_agree(&header, seen.entries, seen.loops);
    bool closed = probe->whole && counted && seen.checked + seen.loops == seen.entries;
    bool sparse = seen.checked > 0 && seen.blanks > 2;
    if ((sound && (named || closed || sparse)) || seen.checked >= 8 * (1 + seen.unmatched))
        return true;
    if (ragged) {
        bool fits = probe->whole && seen.lines == header.nodes;
        return seen.widest > 4 || seen.singles > 1 || (fits && (counted || seen.singles > 0));
    }
    /* Lines of one width are those of a regular graph. */
    return seen.widest != 2 && seen.entries % seen.lines == 0 &&
           seen.entries / seen.lines * header.nodes == 2 * header.edges &&
           (sound || seen.widest > 4);
}
