#include "formats/dispatch/unread.h"

#include "formats/graph/fields.h"
#include "formats/graph/readers.h"
#include "os/text.h"

#define UCINET "UCINET DL, which is not read; export it as Pajek"
#define TURTLE "Turtle, which is not read; convert it to N-Triples, as with rapper or riot"
#define WEB_PAGE "a web page; download the raw file instead"

/* What may stand between the words of a header, also after a spreadsheet has saved it. */
#define GAPS " \t\n,;|\""

static void skip_any(nci_span *rest, const char *characters) {
    while (nci_span_opens_with(*rest, characters))
        *rest = nci_span_after(*rest, 1);
}

static nci_span take_word(nci_span *rest) {
    skip_any(rest, GAPS);
    nci_span word = {rest->text, 0};
    while (word.length < rest->length && !strchr(GAPS "=", word.text[word.length]))
        word.length++;
    *rest = nci_span_after(*rest, word.length);
    return word;
}

static bool has(nci_span text, const char *part) {
    while (text.length > 0 && !nci_span_starts(text, part))
        text = nci_span_after(text, 1);
    return text.length > 0;
}

/* "DL N=5", "dl, nr = 3", "DL" on a line of its own, "dl n 5". DL is also the code of an airline.
 */
static bool is_ucinet(nci_span rest) {
    if (!nci_span_is(take_word(&rest), "dl"))
        return false;
    nci_span keyword = take_word(&rest);
    skip_any(&rest, GAPS);
    if (nci_span_opens_with(rest, "="))
        return nci_span_is(keyword, "n|nr|nc|nm|format|diagonal");
    return nci_span_is(keyword, "n|nr|nc|nm|format|diagonal|labels|labels:|row|col|column") &&
           (has(rest, "data:") || has(rest, "data :") || has(rest, "\ndata\n"));
}

/* The IRI tells it from an edge between users called @base and @prefix. */
static bool is_turtle(nci_span line) {
    nci_span directive = take_word(&line);
    return (nci_span_is(directive, "@prefix|prefix") && has(line, ":") && has(line, "<")) ||
           (nci_span_is(directive, "@base|base") && nci_span_starts(nci_span_trim(line), "<") &&
            has(line, ">"));
}

static bool is_apoc_table(nci_span line) {
    bool id = false, labels = false;
    for (nci_span word; (word = take_word(&line)).length > 0 || line.length > 0;) {
        id |= nci_span_is(word, "_id|_start");
        labels |= nci_span_is(word, "_labels");
        skip_any(&line, "=");
    }
    return id && labels;
}

static bool is_apoc_json(nci_span line) {
    return nci_span_starts(line, "{") &&
           ((has(line, "\"node\"") && has(line, "\"labels\"")) || has(line, "\"relationship\"")) &&
           has(line, "\"type\"") && !has(line, "\"nodes\"");
}

const char *nci_unread_format(const nci_probe *probe, const nci_open_config *config) {
    nci_span rest = probe->head, line;
    do {
        if (!nci_span_record(&rest, "#", &line))
            return NULL;
        skip_any(&line, GAPS);
    } while (line.length == 0 || nci_span_starts(line, "sep="));
    nci_span text = nci_span_after(probe->head, (size_t)(line.text - probe->head.text));
    if (nci_span_starts(line, "nodedef>") || nci_span_starts(line, "edgedef>"))
        return "GDF, which is not read; export it as GraphML";
    if (is_ucinet(text))
        return UCINET;
    if (is_turtle(line))
        return TURTLE;
    bool is_xml = nci_span_starts(line, "<?xml");
    if (nci_span_starts(line, "<rdf:RDF") ||
        ((is_xml || nci_span_starts(line, "<!")) && has(text, "<rdf:RDF")))
        return "RDF/XML, which is not read; convert it to N-Triples, as with rapper or riot";
    if (is_xml)
        return has(text, "office:spreadsheet") ? "a spreadsheet in XML; save it as CSV"
                                               : "XML, but neither GraphML nor GEXF";
    if (is_apoc_json(line) || (is_apoc_table(line) && !config->source))
        return "an APOC export of Neo4j, which mixes nodes and relationships; export it with "
               "apoc.export.graphml.all";
    return NULL;
}

static const struct {
    const char *start, *kind;
} starts[] = {
    {"version https://git-lfs", "a Git LFS pointer; fetch the data with git lfs pull"},
    {"<!doctype html", WEB_PAGE},
    {"<html", WEB_PAGE},
    {"LEDA.GRAPH", "a LEDA file, which is not read; export it as GraphML"},
    {"(tlp ", "a Tulip file, which is not read; export it as GML"},
    {"dl\n", UCINET},
};

static const struct {
    const char *extension, *kind;
} extensions[] = {
    {".lgl", "LGL, which is not read; export it as NCOL"},
    {".ttl", TURTLE},
    {".n3", TURTLE},
    {".trig", TURTLE},
};

static bool is_json(const nci_probe *probe) {
    nci_span rest = nci_span_trim(probe->head);
    if (!nci_span_opens_with(rest, "{["))
        return false;
    bool is_list = rest.text[0] == '[';
    rest = nci_span_after(rest, 1);
    skip_any(&rest, " \t");
    return nci_span_opens_with(rest, is_list ? "{[\n" : "\"\n") ||
           nci_stream_has_extension(probe->stream, ".json");
}

/* After a comment, or in a script as "var graph = {". */
static bool has_late_json(const nci_probe *probe) {
    nci_span rest = probe->head, line;
    if (!nci_memmem(rest.text, rest.length, "\":", 2) || !nci_span_record(&rest, "#/*", &line))
        return false;
    return nci_span_is(line, "{|[") || nci_span_starts(line, "{\"") ||
           nci_span_starts(line, "[{") || has(line, "= {") ||
           nci_stream_has_extension(probe->stream, ".json");
}

const char *nci_likely_unread_format(const nci_probe *probe) {
    for (size_t i = 0; i < NCI_LENGTH(starts); i++)
        if (nci_span_starts(nci_span_trim(probe->head), starts[i].start))
            return starts[i].kind;
    for (size_t i = 0; i < NCI_LENGTH(extensions); i++)
        if (nci_stream_has_extension(probe->stream, extensions[i].extension))
            return extensions[i].kind;
    if (is_json(probe))
        return NCI_OTHER_JSON;
    return has_late_json(probe) ? "JSON with other text before it; remove that text" : NULL;
}
