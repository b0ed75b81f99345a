/* What the properties of a BVGraph mean: its sizes, its codes and its labels. */
#include "base/memory.h"
#include "base/number.h"
#include "os/file.h"
#include "os/text.h"
#include "storage/bvgraph/keys.h"
#include "storage/bvgraph/lists.h"

#define REQUIRED UINT64_MAX

static netcentral_status read_number(netcentral_context *ctx, const nci_keys *keys, const char *key,
                                     uint64_t fallback, uint64_t most, uint64_t *value) {
    const char *text = nci_keys_get(keys, key);
    *value = fallback;
    if (!text && fallback == REQUIRED)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s lacks the key \"%s\"", keys->file.name,
                        key);
    if (text && (!nci_parse_integer(text, strlen(text), value) || *value > most))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s: \"%s\" is \"%.40s\", not a whole number up to %" PRIu64,
                        keys->file.name, key, text, most);
    return NETCENTRAL_OK;
}

static bool starts_with(const char *text, size_t length, const char *prefix) {
    return length >= strlen(prefix) && !nci_strncasecmp(text, prefix, strlen(prefix));
}

/* A name such as GAMMA, ZETA or PI2. Without a number of its own, a code takes `zetak`. */
static bool parse_code(const char *text, size_t length, uint64_t zetak, nci_code *code) {
    static const struct {
        const char *name;
        nci_code code;
        uint64_t most; /* 0 if it takes no number */
    } known[] = {
        {"UNARY", {NCI_UNARY, 0}, 0},   {"GAMMA", {NCI_ZETA, 1}, 0},
        {"DELTA", {NCI_DELTA, 0}, 0},   {"OMEGA", {NCI_OMEGA, 0}, 0},
        {"NIBBLE", {NCI_NIBBLE, 0}, 0}, {"ZETA", {NCI_ZETA, 0}, 28},
        {"PI", {NCI_PI, 0}, 8},         {"GOLOMB", {NCI_GOLOMB, 0}, INT32_MAX},
    };
    for (size_t i = 0; i < NCI_LENGTH(known); i++) {
        size_t used = strlen(known[i].name);
        uint64_t k = zetak;
        if (!starts_with(text, length, known[i].name))
            continue;
        *code = known[i].code;
        if (known[i].most == 0)
            return used == length;
        if (used < length && !nci_parse_integer(text + used, length - used, &k))
            return false;
        code->k = (uint32_t)k;
        return k >= 1 && k <= known[i].most;
    }
    return false;
}

/* A flag such as RESIDUALS_ZETA. Returns its field, or NCI_BV_FIELDS if it is unknown. */
static size_t parse_flag(const char *flag, size_t length, uint64_t zetak, nci_code *codes) {
    static const char *const fields[NCI_BV_FIELDS] = {"OUTDEGREES_", "REFERENCES_", "BLOCK_COUNT_",
                                                      "BLOCKS_",     "INTERVALS_",  "RESIDUALS_",
                                                      "OFFSETS_"};
    size_t field = 0;
    while (field < NCI_BV_FIELDS && !starts_with(flag, length, fields[field]))
        field++;
    if (field == NCI_BV_FIELDS)
        return field;
    size_t used = strlen(fields[field]);
    return parse_code(flag + used, length - used, zetak, &codes[field]) ? field : NCI_BV_FIELDS;
}

static netcentral_status read_codes(netcentral_context *ctx, const nci_keys *keys,
                                    nci_code codes[NCI_BV_FIELDS]) {
    uint64_t zetak;
    NCI_TRY(read_number(ctx, keys, "zetak", 3, INT32_MAX, &zetak));
    for (size_t field = 0; field < NCI_BV_FIELDS; field++)
        codes[field] = NCI_GAMMA;
    codes[NCI_BV_REFERENCES] = (nci_code){NCI_UNARY, 0};

    bool named[NCI_BV_FIELDS] = {false};
    const char *flag = nci_keys_get(keys, "compressionflags");
    for (flag = flag ? flag : ""; *(flag += strspn(flag, "| \t")); flag += strcspn(flag, "| \t")) {
        size_t length = strcspn(flag, "| \t"), field = parse_flag(flag, length, zetak, codes);
        if (field == NCI_BV_FIELDS)
            return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                            "%s: the compression flag %.*s is not known", keys->file.name,
                            (int)NCI_MIN(length, 60), flag);
        named[field] = true;
    }
    if (!named[NCI_BV_RESIDUALS] && !parse_code("ZETA", 4, zetak, &codes[NCI_BV_RESIDUALS]))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s: there is no zeta code with k = %" PRIu64,
                        keys->file.name, zetak);
    /* The Rust implementation, which alone states an endianness, has one flag for both. */
    if (!named[NCI_BV_BLOCK_COUNT] && nci_keys_get(keys, "endianness"))
        codes[NCI_BV_BLOCK_COUNT] = codes[NCI_BV_BLOCKS];
    return NETCENTRAL_OK;
}

/* Whether a Java class, which may be followed by arguments, has this name in any package. */
static bool is_class(const char *text, const char *name) {
    size_t end = text ? strcspn(text, "( ") : 0, length = strlen(name);
    return end >= length && !strncmp(text + end - length, name, length) &&
           (end == length || text[end - length - 1] == '.');
}

static const char *graph_class(const nci_keys *keys) {
    const char *name = nci_keys_get(keys, "graphclass");
    return name && starts_with(name, strlen(name), "class ") ? name + strlen("class ") : name;
}

static netcentral_status read_format(netcentral_context *ctx, const nci_keys *keys,
                                     nci_bv_properties *p) {
    const char *class = graph_class(keys), *order = nci_keys_get(keys, "endianness");
    if (class && !is_class(class, "BVGraph"))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED, "%s describes a %.100s, not a BVGraph",
                        keys->file.name, class);
    p->little = order && !strcmp(order, "little");
    if (order && !p->little && strcmp(order, "big") != 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s: the endianness \"%.40s\" is not known",
                        keys->file.name, order);
    uint64_t version;
    const struct {
        const char *key;
        uint64_t fallback, most, *value;
    } numbers[] = {
        {"version", 0, order ? 1 : 0, &version},
        {"nodes", REQUIRED, NCI_MAX_NODES, &p->nodes},
        {"arcs", REQUIRED, INT64_MAX, &p->arcs},
        {"windowsize", REQUIRED, INT32_MAX, &p->window},
        {"minintervallength", REQUIRED, INT32_MAX, &p->min_interval},
        {"netcentral.undirected", 0, 1, &p->undirected},
        {"netcentral.bipartite", 0, 1, &p->bipartite},
        {"netcentral.names", 0, 1, &p->has_names},
        {"netcentral.digest", 0, UINT64_MAX, &p->digest},
        {"netcentral.reversedigest", 0, UINT64_MAX, &p->reverse_digest},
        {"netcentral.namesdigest", 0, UINT64_MAX, &p->names_digest},
    };
    for (size_t i = 0; i < NCI_LENGTH(numbers); i++)
        NCI_TRY(read_number(ctx, keys, numbers[i].key, numbers[i].fallback, numbers[i].most,
                            numbers[i].value));
    NCI_TRY(read_number(ctx, keys, "netcentral.leftnodes", 0, p->bipartite ? p->nodes : 0,
                        &p->left_count));
    NCI_TRY(read_number(ctx, keys, "netcentral.firstname", 0,
                        UINT64_MAX - (p->nodes ? p->nodes - 1 : 0), &p->first_name));
    return read_codes(ctx, keys, p->codes);
}

/* A constructor call such as "it.unimi.dsi.webgraph.labelling.FixedWidthIntLabel(KEY,10)". */
static nci_bv_labels parse_labels(const char *spec, uint64_t *width) {
    const char *comma = strchr(spec, ',');
    const char *digits = comma ? comma + 1 + strspn(comma + 1, " ") : "";
    *width = 64;
    if (is_class(spec, "GammaCodedIntLabel"))
        return NCI_GAMMA_LABELS;
    if (is_class(spec, "Binary64Label"))
        return NCI_DOUBLE_LABELS;
    bool fixed = is_class(spec, "FixedWidthIntLabel") &&
                 nci_parse_integer(digits, strcspn(digits, " ,)"), width) && *width <= 32;
    return fixed ? NCI_FIXED_LABELS : NCI_UNKNOWN_LABELS;
}

/* Labels beside a graph from elsewhere may have no description. Their offsets then show, node by
 * node, whether the usual code is the right guess. */
static void read_labels(const nci_keys *keys, const char *stem, nci_bv_properties *properties) {
    const char *spec = nci_keys_get(keys, "labelspec");
    if (spec)
        properties->labels = parse_labels(spec, &properties->label_width);
    else if (!nci_keys_get(keys, "netcentral.digest") && nci_os_file_exists(stem, ".labels") &&
             nci_os_file_exists(stem, ".labeloffsets"))
        properties->labels = NCI_GAMMA_LABELS;
}

/* Labels may have properties of their own, which name the graph that they belong to. */
static netcentral_status read_underlying(netcentral_context *ctx, const nci_keys *outer,
                                         const char *stem, nci_bv_properties *properties) {
    const char *name = nci_keys_get(outer, "underlyinggraph");
    if (!name || !nci_keys_get(outer, "labelspec"))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s lacks the key \"%s\"", outer->file.name,
                        name ? "labelspec" : "underlyinggraph");
    size_t folder = name[0] != '/' ? nci_os_folder_length(stem) : 0;
    properties->graph_stem = nci_join_path(ctx, stem, folder, name);
    if (!properties->graph_stem)
        return NETCENTRAL_ERROR_MEMORY;
    nci_keys keys;
    netcentral_status status = nci_keys_read(ctx, properties->graph_stem, &keys);
    if (status == NETCENTRAL_OK)
        status = read_format(ctx, &keys, properties);
    nci_keys_free(&keys);
    /* These describe the underlying graph's own labels, not of others. */
    properties->digest = properties->reverse_digest = 0;
    properties->undirected = properties->has_names = 0;
    return status;
}

static netcentral_status read_keys(netcentral_context *ctx, const nci_keys *keys, const char *stem,
                                   nci_bv_properties *properties) {
    read_labels(keys, stem, properties);
    if (is_class(graph_class(keys), "BitStreamArcLabelledImmutableGraph"))
        return read_underlying(ctx, keys, stem, properties);
    properties->graph_stem = nci_copy_text(ctx, stem, strlen(stem));
    return properties->graph_stem ? read_format(ctx, keys, properties) : NETCENTRAL_ERROR_MEMORY;
}

netcentral_status nci_bv_read_properties(netcentral_context *ctx, const char *stem,
                                         nci_bv_properties *properties) {
    nci_keys keys;
    netcentral_status status = nci_keys_read(ctx, stem, &keys);
    if (status == NETCENTRAL_OK)
        status = read_keys(ctx, &keys, stem, properties);
    nci_keys_free(&keys);
    return status;
}
