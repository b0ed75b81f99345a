/* Pajek: sections that open with a *Keyword. Of a project file it reads the first network, and the
 * partitions and vectors of that size as attributes. */
#include "base/memory.h"
#include "formats/graph/attributes.h"
#include "formats/graph/readers.h"
#include "formats/text/entities.h"

#define COMMENTS "%#"

typedef enum section { SKIPPED, VERTICES, PAIRS, LISTS, MATRIX, VALUES_AHEAD, VALUES } section;

/* A partition or vector. It may stand before the network, so its values are held until the end. */
typedef struct series {
    uint32_t key;
    size_t first, count;
} series;

typedef struct pajek {
    nci_reading *reading;
    nci_claims claims;
    bool has_nodes, has_edge_section, has_weights;
    uint64_t nodes, left; /* `left` is the first mode's size, or 0 if there is just one */

    section section;
    bool arcs;               /* the section's edges have a direction */
    uint64_t done, expected; /* the section's lines or cells */
    uint32_t key;            /* the last that was added */
    bool in_later_network, has_later_networks;

    series *series;
    size_t series_count, series_capacity;
    nci_texts values;
    nci_key_index keys;
    nci_buffer decoded;
} pajek;

static bool probe_pajek(const nci_probe *probe) {
    enum { TITLE_LINES = 4 };
    nci_span rest = probe->head, line, word;
    for (int i = 0; i <= TITLE_LINES && nci_span_record(&rest, COMMENTS, &line); i++)
        if (nci_span_word(&line, &word) && nci_span_is(word, "*vertices|*network"))
            return true;
    return false;
}

/* A word, or all between quotes. A quote that no blank follows belongs to the text. */
static netcentral_status take_text(netcentral_context *ctx, nci_reading *reading, nci_span *line,
                                   nci_span *text) {
    *line = *text = nci_span_trim(*line);
    if (!nci_span_opens_with(*line, "\"")) {
        if (line->length > 0)
            nci_span_word(line, text);
        return NETCENTRAL_OK;
    }
    size_t end = 0;
    for (size_t i = 1; i < line->length; i++) {
        if (line->text[i] == '"' && (i + 1 == line->length || strchr(" \t", line->text[i + 1]))) {
            end = i;
            if (line->text[i - 1] != '\\')
                break;
        }
    }
    if (end == 0)
        return NCI_MALFORMED(ctx, reading, "a quote is not closed");
    *text = (nci_span){line->text + 1, end - 1};
    *line = nci_span_after(*line, end + 1);
    return NETCENTRAL_OK;
}

static netcentral_status add_key(netcentral_context *ctx, pajek *file, nci_span key) {
    netcentral_status status = nci_attribute_keys_add(ctx, &file->keys, key, false, &file->key);
    if (status == NETCENTRAL_ERROR_FORMAT)
        nci_text_locate(ctx, file->reading->text, nci_text_line_number(file->reading->text));
    return status;
}

static netcentral_status set_attribute(netcentral_context *ctx, pajek *file, uint32_t node,
                                       const char *key, nci_span value) {
    nci_builder *builder = &file->reading->builder;
    file->decoded.length = 0;
    NCI_TRY(nci_buffer_append(ctx, &file->decoded, value));
    nci_decode_entities(&file->decoded);
    int side = builder->bipartite && node >= file->left;
    return nci_builder_attribute(ctx, builder, side, side ? node - (uint32_t)file->left : node, key,
                                 file->decoded.bytes, file->decoded.length);
}

/* number label [x y [z]] [shape] [key value]... [times in brackets] */
static netcentral_status read_vertex(netcentral_context *ctx, pajek *file, nci_span line) {
    static const char *const places[] = {"label", "x", "y", "z"};
    nci_reading *reading = file->reading;
    uint32_t node = 0;
    nci_span field, value;
    double number = 0;
    NCI_TRY(nci_take_index(ctx, reading, &line, "vertex", file->nodes, &node));
    NCI_TRY(take_text(ctx, reading, &line, &field));
    for (size_t i = 0; i < NCI_LENGTH(places); i++) {
        if (i > 0 && !nci_field_is_real(reading, field, &number))
            break;
        if (field.length > 0)
            NCI_TRY(set_attribute(ctx, file, node, places[i], field));
        NCI_TRY(take_text(ctx, reading, &line, &field));
    }
    if (nci_span_is(field, "ellipse|box|diamond|triangle|cross|empty|house|man|woman"))
        NCI_TRY(take_text(ctx, reading, &line, &field));
    while (field.length > 0 && line.length > 0 && !nci_span_opens_with(field, "[")) {
        NCI_TRY(take_text(ctx, reading, &line, &value));
        NCI_TRY(add_key(ctx, file, field));
        NCI_TRY(
            set_attribute(ctx, file, node, nci_attribute_keys_get(&file->keys, file->key), value));
        NCI_TRY(take_text(ctx, reading, &line, &field));
    }
    file->done++;
    return NETCENTRAL_OK;
}

static netcentral_status add_two_mode_edge(netcentral_context *ctx, const pajek *file,
                                           uint32_t source, uint32_t target, double weight) {
    nci_reading *reading = file->reading;
    if ((source < file->left) == (target < file->left))
        return NCI_MALFORMED(ctx, reading,
                             "vertices %" PRIu32 " and %" PRIu32 " are of the same mode; to read "
                             "the file as one mode, turn `bipartite` off",
                             source + 1, target + 1);
    if (source > target && reading->builder.orientation != NCI_UNDIRECTED)
        return NCI_MALFORMED(ctx, reading,
                             "this arc leaves the second mode; turn `bipartite` or `directed` off");
    return nci_reading_edge(ctx, reading, NCI_MIN(source, target),
                            NCI_MAX(source, target) - (uint32_t)file->left, weight);
}

/* Direction is declared by the first arc, because many files have an empty section of each kind. */
static netcentral_status add_edge(netcentral_context *ctx, pajek *file, uint32_t source,
                                  uint32_t target, double weight) {
    nci_reading *reading = file->reading;
    nci_claims claims = file->claims;
    claims.weighted |= weight != 1 || reading->config->weighted == 1;
    if (file->arcs && !reading->builder.bipartite && claims.orientation != NCI_DIRECTED)
        claims.orientation = file->section == MATRIX ? NCI_DIRECTED_UNLESS_SYMMETRIC : NCI_DIRECTED;
    if (claims.weighted != file->claims.weighted || claims.orientation != file->claims.orientation)
        NCI_TRY(nci_reading_declare(ctx, reading, claims));
    file->claims = claims;

    if (reading->builder.bipartite)
        return add_two_mode_edge(ctx, file, source, target, weight);
    return nci_reading_typed_edge(ctx, reading, (nci_edge){source, target}, weight,
                                  file->arcs ? NCI_EDGE_DIRECTED : NCI_EDGE_UNDIRECTED);
}

/* source target target ..., where a minus sign marks a negative tie. */
static netcentral_status read_list(netcentral_context *ctx, pajek *file, nci_span line) {
    uint32_t source = 0, target = 0;
    NCI_TRY(nci_take_index(ctx, file->reading, &line, "vertex", file->nodes, &source));
    for (nci_span field; nci_span_word(&line, &field);) {
        bool negative = field.text[0] == '-';
        field = nci_span_after(field, negative);
        file->has_weights |= negative;
        NCI_TRY(nci_take_index(ctx, file->reading, &field, "vertex", file->nodes, &target));
        NCI_TRY(add_edge(ctx, file, source, target, negative ? -1 : 1));
    }
    return NETCENTRAL_OK;
}

/* [relation:] source target [weight] [how to draw it] */
static netcentral_status read_pair(netcentral_context *ctx, pajek *file, nci_span line) {
    nci_reading *reading = file->reading;
    nci_span ahead = line, field;
    if (nci_span_word(&ahead, &field) && field.text[field.length - 1] == ':')
        line = ahead;
    uint32_t source = 0, target = 0;
    NCI_TRY(nci_take_index(ctx, reading, &line, "vertex", file->nodes, &source));
    NCI_TRY(nci_take_index(ctx, reading, &line, "vertex", file->nodes, &target));
    file->done++;
    double weight = 1;
    ahead = line;
    if (nci_span_word(&ahead, &field) &&
        (nci_span_opens_with(field, "+-.0123456789") || nci_span_is(field, "nan|inf"))) {
        NCI_TRY(nci_take_real(ctx, reading, &line, "weight", &weight));
        file->has_weights = true;
    }
    return add_edge(ctx, file, source, target, weight);
}

/* A two-mode matrix has a row for each vertex of the first mode and a column for each other. */
static netcentral_status read_cells(netcentral_context *ctx, pajek *file, nci_span line) {
    uint64_t columns = file->nodes - file->left;
    for (; line.length > 0; file->done++) {
        if (file->done == file->expected)
            return NCI_MALFORMED(ctx, file->reading, "the matrix has more than %" PRIu64 " cells",
                                 file->expected);
        double weight = 0;
        NCI_TRY(nci_take_real(ctx, file->reading, &line, "cell", &weight));
        if (weight != 0)
            NCI_TRY(add_edge(ctx, file, (uint32_t)(file->done / columns),
                             (uint32_t)(file->left + file->done % columns), weight));
    }
    return NETCENTRAL_OK;
}

static netcentral_status read_value(netcentral_context *ctx, pajek *file, nci_span line) {
    if (file->done++ == file->expected)
        return NCI_MALFORMED(ctx, file->reading, "there are more values than vertices");
    return nci_texts_append(ctx, &file->values, line.text, line.length);
}

static netcentral_status apply_series(netcentral_context *ctx, pajek *file) {
    for (size_t i = 0; i < file->series_count; i++) {
        const series *held = &file->series[i];
        for (uint32_t node = 0; held->count == file->nodes && node < file->nodes; node++)
            NCI_TRY(set_attribute(ctx, file, node, nci_attribute_keys_get(&file->keys, held->key),
                                  nci_text_at(&file->values, held->first + node)));
    }
    return NETCENTRAL_OK;
}

static netcentral_status open_vertices(netcentral_context *ctx, pajek *file, nci_span line) {
    nci_reading *reading = file->reading;
    if (file->has_nodes)
        return NCI_MALFORMED(ctx, reading, "the network has a second *Vertices");
    NCI_TRY(nci_take_count(ctx, reading, &line, "number of vertices", &file->nodes));
    if (nci_span_opens_with(nci_span_trim(line), "0123456789"))
        NCI_TRY(nci_take_count(ctx, reading, &line, "size of the first mode", &file->left));
    if (file->left > file->nodes)
        return NCI_MALFORMED(ctx, reading, "the first mode is larger than the network");
    if (file->left == file->nodes)
        file->left = 0;
    if (file->left == 0 && reading->config->bipartite == 1)
        return NCI_MALFORMED(ctx, reading,
                             "`bipartite` is set, but *Vertices gives no size of the first mode");
    file->claims.bipartite = file->left > 0;
    file->has_nodes = true;
    file->section = VERTICES;
    NCI_TRY(nci_reading_declare(ctx, reading, file->claims));
    NCI_TRY(nci_reading_expect(ctx, reading, file->nodes, 0));
    uint64_t first_side = reading->builder.bipartite ? file->left : file->nodes;
    NCI_TRY(nci_add_numbered_nodes(ctx, reading, 0, 1, first_side));
    return nci_add_numbered_nodes(ctx, reading, 1, first_side + 1, file->nodes - first_side);
}

static netcentral_status open_edges(netcentral_context *ctx, pajek *file, nci_span keyword,
                                    nci_span line) {
    if (!file->has_nodes)
        return NCI_MALFORMED(ctx, file->reading, "%.*s comes before *Vertices", NCI_SHOW(keyword));
    file->has_edge_section = true;
    file->arcs = !nci_span_starts(keyword, "*edges");
    file->section = nci_span_is(keyword, "*arcslist|*edgeslist") ? LISTS : PAIRS;
    if (nci_span_is(keyword, "*matrix")) {
        file->section = MATRIX;
        file->has_weights = true;
        file->expected = (file->left ? file->left : file->nodes) * (file->nodes - file->left);
    } else if (file->section == LISTS || nci_span_integers(line, &file->expected, 1) == 0) {
        file->expected = 0;
    }
    return NETCENTRAL_OK;
}

/* The *Vertices of something other than a network. */
static netcentral_status open_values(netcentral_context *ctx, pajek *file, nci_span line) {
    file->section = file->key == NCI_NONE ? SKIPPED : VALUES;
    if (file->section == SKIPPED)
        return NETCENTRAL_OK;
    NCI_TRY(nci_take_count(ctx, file->reading, &line, "number of vertices", &file->expected));
    NCI_TRY(NCI_RESERVE(ctx, file->series, file->series_capacity, file->series_count + 1));
    file->series[file->series_count++] = (series){file->key, file->values.count, file->expected};
    return NETCENTRAL_OK;
}

static netcentral_status close_section(netcentral_context *ctx, pajek *file) {
    if (file->done < file->expected)
        return NCI_MALFORMED(
            ctx, file->reading, "a section is cut off: it ends after %" PRIu64 " of %" PRIu64 " %s",
            file->done, file->expected, file->section == PAIRS ? "edges" : "values");
    file->done = file->expected = 0;
    return NETCENTRAL_OK;
}

static netcentral_status open_section(netcentral_context *ctx, pajek *file, nci_span keyword,
                                      nci_span line) {
    NCI_TRY(close_section(ctx, file));
    bool long_lines = nci_span_is(keyword, "*arcslist|*edgeslist|*matrix");
    nci_text_set_line_rule(file->reading->text, (nci_line_rule){long_lines, ' ', COMMENTS "*"});
    bool vertices = nci_span_is(keyword, "*vertices");
    if (vertices || nci_span_is(keyword, "*arcs|*edges|*arcslist|*edgeslist|*matrix")) {
        if (file->in_later_network)
            return NETCENTRAL_OK;
        if (!vertices)
            return open_edges(ctx, file, keyword, line);
        return (file->section == VALUES_AHEAD ? open_values : open_vertices)(ctx, file, line);
    }
    file->in_later_network = file->has_nodes && nci_span_is(keyword, "*network");
    file->has_later_networks |= file->in_later_network;
    file->section = VALUES_AHEAD;
    file->key = NCI_NONE;
    line = nci_span_trim(line);
    if (nci_span_is(keyword, "*partition|*vector"))
        return add_key(ctx, file, line.length > 0 ? line : nci_span_after(keyword, 1));
    if (nci_span_is(keyword, "*permutation|*cluster|*hierarchy"))
        return NETCENTRAL_OK;
    file->section = SKIPPED;
    if (nci_span_is(keyword, "*network|*description"))
        return NETCENTRAL_OK;
    return NCI_MALFORMED(ctx, file->reading, "the section %.*s is not one that can be read",
                         NCI_SHOW(keyword));
}

static netcentral_status read_line(netcentral_context *ctx, pajek *file, nci_span line) {
    switch (file->section) {
    case VERTICES:
        return read_vertex(ctx, file, line);
    case PAIRS:
        return read_pair(ctx, file, line);
    case LISTS:
        return read_list(ctx, file, line);
    case MATRIX:
        return read_cells(ctx, file, line);
    case VALUES:
        return read_value(ctx, file, line);
    default:
        return NETCENTRAL_OK;
    }
}

static netcentral_status read_sections(netcentral_context *ctx, pajek *file) {
    nci_reading *reading = file->reading;
    for (nci_span line, keyword;;) {
        NCI_TRY(nci_next_record(ctx, reading, COMMENTS, &line));
        if (!line.text)
            break;
        if (line.text[0] != '*') {
            NCI_TRY(read_line(ctx, file, line));
            continue;
        }
        nci_span_word(&line, &keyword);
        NCI_TRY(open_section(ctx, file, keyword, line));
    }
    if (!file->has_nodes)
        return NCI_MALFORMED(ctx, reading, "the file ends before the *Vertices of a network");
    if (!file->has_edge_section && file->section == VERTICES && file->done < file->nodes)
        return NCI_MALFORMED(ctx, reading,
                             "the file is cut off: it ends after %" PRIu64 " of %" PRIu64
                             " vertices, with no *Arcs or *Edges",
                             file->done, file->nodes);
    NCI_TRY(close_section(ctx, file));
    if (file->has_later_networks)
        nci_notice(ctx, "%s has several networks; the first is read", nci_text_name(reading->text));
    NCI_TRY(apply_series(ctx, file));
    return nci_require_weights(ctx, reading, file->has_weights);
}

static netcentral_status read_pajek(netcentral_context *ctx, nci_reading *reading) {
    pajek file = {.reading = reading};
    netcentral_status status = read_sections(ctx, &file);
    nci_key_index_free(&file.keys);
    nci_texts_free(&file.values);
    nci_free(file.series);
    nci_free(file.decoded.bytes);
    return status;
}

const nci_reader nci_pajek_reader = {"pajek", false, probe_pajek, read_pajek};
