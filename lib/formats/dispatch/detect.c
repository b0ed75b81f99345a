/* Finds a file's format. */
#include "formats/columnar/columnar.h"
#include "formats/dispatch/input.h"
#include "formats/dispatch/unread.h"
#include "formats/edgelist/edgelist.h"
#include "formats/graph/readers.h"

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

static nci_probe make_probe(const nci_stream *stream, nci_span head) {
    bool whole = head.length <= NCI_PROBE_SIZE;
    return (nci_probe){stream, {head.text, head.length - !whole}, whole};
}

/* An option that only a table can have says that the file is one. */
static bool is_called_a_table(const nci_open_config *config) {
    return config->source || config->target || config->table.delimiter || config->table.skip > 0;
}

static bool is_structured(const nci_reader *found) {
    const nci_reader *const *reader = nci_structured_readers;
    while (*reader && *reader != found)
        reader++;
    return *reader;
}

static netcentral_status choose_for_text(netcentral_context *ctx, const nci_open_config *config,
                                         const nci_probe *probe, const nci_reader **reader) {
    const char *name = nci_stream_name(probe->stream);
    *reader = find_by_probe(probe, false);
    if (*reader == &nci_metis_reader && is_called_a_table(config))
        *reader = NULL;
    if (is_structured(*reader))
        return NETCENTRAL_OK;

    const char *unread = nci_unread_format(probe, config);
    if (!unread && (!*reader || strcmp((*reader)->name, "csv") == 0))
        unread = nci_likely_unread_format(probe);
    if (unread)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s is %s", name, unread);

    nci_likeness likeness = NCI_UNLIKE;
    if (!is_called_a_table(config))
        NCI_TRY(nci_tgf_likeness(ctx, probe, &likeness));
    if (!*reader && likeness == NCI_CERTAIN)
        *reader = &nci_tgf_reader;
    else if (likeness != NCI_UNLIKE)
        nci_notice(ctx, "%s: the lines above # are taken as edges; for nodes, set `format` to tgf",
                   name);
    if (!*reader)
        *reader = nci_edge_list_readers[0];
    return NETCENTRAL_OK;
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
        *reader = find_by_probe(&probe, true);
    }
    if (*reader && (*reader)->binary)
        return NETCENTRAL_OK;

    NCI_TRY(nci_text_open(ctx, reading->stream, config->table.encoding, &reading->text));
    if (*reader)
        return NETCENTRAL_OK;
    NCI_TRY(nci_text_peek(ctx, reading->text, NCI_PROBE_SIZE + 1, &head));
    nci_probe probe = make_probe(reading->stream, head);
    return choose_for_text(ctx, config, &probe, reader);
}
