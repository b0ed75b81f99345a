/* Finds a file's format, and names the ones that are recognised but not read. */
#include "formats/columnar/columnar.h"
#include "formats/dispatch/input.h"
#include "formats/edgelist/edgelist.h"
#include "os/text.h"

static const nci_reader *const *const families[] = {nci_columnar_readers, nci_structured_readers,
                                                    nci_edge_list_readers};

bool nci_format_is(const nci_open_config *config, const char *name) {
    return nci_span_is((nci_span){config->format, strlen(config->format)}, name);
}

static const nci_reader *find_by_name(const nci_open_config *config) {
    for (size_t f = 0; f < NCI_LENGTH(families); f++)
        for (const nci_reader *const *reader = families[f]; *reader; reader++)
            if (nci_format_is(config, (*reader)->name))
                return *reader;
    return NULL;
}

static netcentral_status refuse_format(netcentral_context *ctx, const char *format) {
    nci_set_message(ctx, "`format` does not take \"%s\"; it takes auto", format);
    for (size_t f = NCI_LENGTH(families); f-- > 0;)
        for (const nci_reader *const *reader = families[f]; *reader; reader++)
            nci_set_message(ctx, "%s, %s", ctx->message, (*reader)->name);
    return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "%s, bvgraph or ncg", ctx->message);
}

static const nci_reader *find_by_probe(const nci_probe *probe, bool binary) {
    for (size_t f = 0; f < NCI_LENGTH(families); f++)
        for (const nci_reader *const *reader = families[f]; *reader; reader++)
            if ((*reader)->binary == binary && (*reader)->probe(probe))
                return *reader;
    return NULL;
}

typedef struct unsupported_format {
    const char *start, *kind;
} unsupported_format;

static const unsupported_format binary_unsupported[] = {
    {"PAR1\x15", "a Parquet file; export it as CSV"},
    {"\x89HDF", "an HDF5 file; export its edges as text"},
    {"MATLAB 5.0 MAT", "a MAT-file; export it as text or Matrix Market"},
    {"MATLAB 7.3 MAT", "a MAT-file; export it as text or Matrix Market"},
    {"SQLite format 3", "a SQLite database; open it as sqlite+FILE"},
    {"\xd0\xcf\x11\xe0", "a spreadsheet or document; save it as CSV"},
    {"\x80\x02", "a Python pickle; export its edges as text"},
    {"\x80\x03", "a Python pickle; export its edges as text"},
    {"\x80\x04", "a Python pickle; export its edges as text"},
    {"\x80\x05", "a Python pickle; export its edges as text"},
    {"%PDF-", "a PDF document"},
    {NULL, NULL}};

static const unsupported_format text_unsupported[] = {
    {"version https://git-lfs", "a Git LFS pointer; fetch the data with git lfs pull"},
    {"<!doctype html", "a web page; download the raw file instead"},
    {"<html", "a web page; download the raw file instead"},
    {"<?xml", "XML, but neither GraphML nor GEXF"},
    {"{\"", "JSON, which is not read; export the edges as CSV"},
    {"{\n", "JSON, which is not read; export the edges as CSV"},
    {"{ \"", "JSON, which is not read; export the edges as CSV"},
    {"[{", "JSON, which is not read; export the edges as CSV"},
    {"[[", "JSON, which is not read; export the edges as CSV"},
    {"[\n", "JSON, which is not read; export the edges as CSV"},
    {"nodedef>", "GDF, which is not read; export it as GraphML"},
    {"LEDA.GRAPH", "a LEDA file, which is not read; export it as GraphML"},
    {"(tlp ", "a Tulip file, which is not read; export it as GML"},
    {"dl n=", "UCINET DL, which is not read; export it as Pajek"},
    {"dl n =", "UCINET DL, which is not read; export it as Pajek"},
    {"dl\n", "UCINET DL, which is not read; export it as Pajek"},
    {NULL, NULL}};

static bool is_dot(nci_span head) {
    enum { LONGEST_OPENING = 200 };
    nci_span word;
    const char *close =
        nci_span_starts(head, "/*") ? nci_memmem(head.text, head.length, "*/", 2) : NULL;
    if (close) /* igraph starts with a comment */
        head = (nci_span){close + 2, head.length - (size_t)(close + 2 - head.text)};
    const char *brace = memchr(head.text, '{', NCI_MIN(head.length, LONGEST_OPENING));
    if (!brace || memchr(head.text, '[', (size_t)(brace - head.text)) ||
        !nci_span_word(&head, &word))
        return false;
    return brace[1] != '\'' && brace[1] != '}' &&
           nci_span_is(word, "graph|digraph|strict|graph{|digraph{");
}

static netcentral_status refuse_unsupported(netcentral_context *ctx, const nci_probe *probe,
                                            bool binary) {
    const unsupported_format *known = binary ? binary_unsupported : text_unsupported;
    nci_span head = binary ? probe->head : nci_span_trim(probe->head);
    while (known->start && !nci_span_starts(head, known->start))
        known++;
    const char *kind = known->kind;
    if (!binary && is_dot(head))
        kind = "Graphviz DOT, which is not read; convert it with gv2gml";
    if (!binary && nci_stream_has_extension(probe->stream, ".lgl"))
        kind = "LGL, which is not read; export it as NCOL";
    if (!kind)
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s is %s", nci_stream_name(probe->stream), kind);
}

static nci_probe make_probe(const nci_stream *stream, nci_span head) {
    bool whole = head.length <= NCI_PROBE_SIZE;
    return (nci_probe){stream, {head.text, head.length - !whole}, whole};
}

/* An option that only a table can have says that the file is one. */
static bool is_called_a_table(const nci_open_config *config) {
    return config->source || config->target || config->table.delimiter || config->table.skip > 0;
}

netcentral_status nci_choose_reader(netcentral_context *ctx, nci_reading *reading,
                                    const nci_reader **reader) {
    const nci_open_config *config = reading->config;
    nci_span head;
    *reader = find_by_name(config);
    if (!*reader && !nci_format_is(config, "auto"))
        return refuse_format(ctx, config->format);
    if (!*reader) {
        NCI_TRY(nci_stream_peek(ctx, reading->stream, NCI_PROBE_SIZE + 1, &head));
        nci_probe probe = make_probe(reading->stream, head);
        if (!(*reader = find_by_probe(&probe, true)))
            NCI_TRY(refuse_unsupported(ctx, &probe, true));
    }
    if (*reader && (*reader)->binary)
        return NETCENTRAL_OK;

    NCI_TRY(nci_text_open(ctx, reading->stream, config->table.encoding, &reading->text));
    if (*reader)
        return NETCENTRAL_OK;
    NCI_TRY(nci_text_peek(ctx, reading->text, NCI_PROBE_SIZE + 1, &head));
    nci_probe probe = make_probe(reading->stream, head);
    *reader = find_by_probe(&probe, false);
    if (*reader && strcmp((*reader)->name, "metis") == 0 && is_called_a_table(config))
        *reader = NULL;
    if (!*reader || strcmp((*reader)->name, "csv") == 0 || is_dot(nci_span_trim(probe.head)))
        NCI_TRY(refuse_unsupported(ctx, &probe, false));
    if (!*reader)
        *reader = nci_edge_list_readers[0];
    return NETCENTRAL_OK;
}
