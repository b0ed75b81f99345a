/* The comments by which SNAP, KONECT and this library describe a list of edges. */
#include "formats/edgelist/columns.h"

#include "base/number.h"

/* KONECT: "% asym posweighted"; its "positive" lists may count repeats in column 3. This library
 * adds the word "directed" to "% bip". */
static void read_konect(nci_span word, nci_span rest, nci_preamble *preamble) {
    nci_claims *claims = &preamble->claims;
    preamble->stated = preamble->konect = true;
    claims->orientation = NCI_UNDIRECTED;
    do {
        if (nci_span_is(word, "asym|directed"))
            claims->orientation = NCI_DIRECTED;
        claims->bipartite |= nci_span_is(word, "bip");
        claims->weighted |= nci_span_is(word, "weighted|posweighted|positive|signed|multiweighted|"
                                              "multiposweighted|multisigned");
    } while (nci_span_word(&rest, &word));
}

/* SNAP: "# Nodes: 7115 Edges: 103689". */
static void read_snap_counts(nci_span rest, nci_preamble *preamble) {
    for (nci_span word; nci_span_word(&rest, &word);)
        if (nci_span_is(word, "edges:") && nci_span_word(&rest, &word) &&
            !nci_parse_integer(word.text, word.length, &preamble->records))
            preamble->records = 0;
}

/* A spreadsheet pads a comment with delimiters, and may quote it. */
static nci_span without_padding(nci_span line) {
    line = nci_span_trim(line);
    while (line.length > 0 && strchr(",;\"", line.text[line.length - 1]))
        line.length--;
    return line;
}

nci_preamble nci_read_preamble(nci_span head) {
    nci_preamble preamble = {0};
    bool after_konect = false;
    for (nci_span line, word; nci_span_line(&head, &line);) {
        line = without_padding(line);
        if (line.length > 0 && line.text[0] != '#' && line.text[0] != '%')
            break;
        while (line.length > 0 && (line.text[0] == '#' || line.text[0] == '%'))
            line = (nci_span){line.text + 1, line.length - 1};
        if (!nci_span_word(&line, &word))
            continue;

        uint64_t records;
        if (after_konect && nci_parse_integer(word.text, word.length, &records))
            preamble.records = records;
        after_konect = !preamble.konect && nci_span_is(word, "sym|asym|bip");
        if (after_konect) {
            read_konect(word, line, &preamble);
        } else if (nci_span_is(word, "nodes:")) {
            read_snap_counts(line, &preamble);
        } else if (!preamble.stated &&
                   nci_span_is(word, "directed|directed:|directed,|undirected")) {
            preamble.stated = true;
            if (nci_span_starts(word, "directed"))
                preamble.claims.orientation = NCI_DIRECTED_UNLESS_SYMMETRIC;
        }
    }
    return preamble;
}
