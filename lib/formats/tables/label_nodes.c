/* Finds the node of each label.
 * Whether it gives names or readable labels, and for which side of a bipartite graph, is decided
 * from the whole file: a single line often fits both. */
#include "formats/tables/label_entries.h"

#include "base/memory.h"
#include "base/number.h"
#include "graph/graph.h"

#include <string.h>

/* The nodes that one entry could mean. */
typedef struct match {
    uint64_t nodes[3];
    uint8_t forms; /* a bit for each of them that exists */
    bool alike;    /* only its plain spelling is a node, and that is not to be taken */
    bool shared;   /* several nodes have it as their label */
} match;

/* On a graph with one side, names count as left ones. */
enum { LEFT, RIGHT, LABEL, BY_NAME = 1 << LEFT | 1 << RIGHT, BY_LABEL = 1 << LABEL };

static netcentral_status find_name(netcentral_context *ctx, nci_table_input *input,
                                   const char *side, const char *name, int form, match *found) {
    NCI_TRY(nci_table_input_spell(ctx, input, nci_span_of(side), nci_span_of(name)));
    netcentral_status status =
        netcentral_graph_find_node(ctx, input->graph, input->name, &found->nodes[form]);
    if (status == NETCENTRAL_OK)
        found->forms |= 1 << form;
    return status == NETCENTRAL_ERROR_NOT_FOUND ? NETCENTRAL_OK : status;
}

static netcentral_status match_spelling(netcentral_context *ctx, const nci_labels_reading *reading,
                                        const char *name, match *found) {
    netcentral_graph *graph = reading->input->graph;
    if (reading->config.label_by == NCI_BY_LABEL || !*name)
        return NETCENTRAL_OK;
    if (!nci_graph_is(graph, NETCENTRAL_BIPARTITE) || strncmp(name, "left:", 5) == 0)
        return find_name(ctx, reading->input, "", name, LEFT, found);
    if (strncmp(name, "right:", 6) == 0)
        return find_name(ctx, reading->input, "", name, RIGHT, found);
    if (reading->config.label_side != NCI_SIDE_RIGHT)
        NCI_TRY(find_name(ctx, reading->input, "left", name, LEFT, found));
    if (reading->config.label_side != NCI_SIDE_LEFT)
        NCI_TRY(find_name(ctx, reading->input, "right", name, RIGHT, found));
    return NETCENTRAL_OK;
}

static netcentral_status match_name(netcentral_context *ctx, const nci_labels_reading *reading,
                                    const char *name, match *found) {
    char digits[NCI_NUMBER_SIZE], *plain;
    NCI_TRY(match_spelling(ctx, reading, name, found));
    if (found->forms)
        return NETCENTRAL_OK;
    if (nci_is_whole_real(name, digits))
        return match_spelling(ctx, reading, digits, found);
    NCI_TRY(nci_copy_plainly(ctx, name, &plain));
    netcentral_status status = plain ? match_spelling(ctx, reading, plain, found) : NETCENTRAL_OK;
    nci_free(plain);
    if (!reading->config.merge_lookalikes)
        *found = (match){.alike = found->forms != 0};
    return status;
}

static netcentral_status has_labels(netcentral_context *ctx, netcentral_graph *graph, bool *has) {
    const char *key = "";
    for (size_t index = 0; key && strcmp(key, "label") != 0; index++)
        NCI_TRY(netcentral_graph_attribute_key(ctx, graph, index, &key));
    *has = key != NULL;
    return NETCENTRAL_OK;
}

static netcentral_status index_labels(netcentral_context *ctx, nci_labels_reading *reading) {
    nci_label_index *labels = &reading->labels;
    netcentral_graph *graph = reading->input->graph;
    bool has = false;
    labels->built = true;
    if (!nci_graph_is(graph, NETCENTRAL_METERED))
        NCI_TRY(has_labels(ctx, graph, &has));
    int side = reading->config.label_side;
    for (uint64_t node = 0; has && node < netcentral_graph_node_count(graph); node++) {
        const char *label;
        if (side == (nci_graph_is_left(graph, node) ? NCI_SIDE_RIGHT : NCI_SIDE_LEFT))
            continue;
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        NCI_TRY(netcentral_graph_attribute(ctx, graph, node, "label", &label));
        if (!label)
            continue;
        nci_span text = nci_span_trim(nci_span_of(label));
        size_t known = labels->texts.count;
        uint32_t place;
        NCI_TRY(
            nci_texts_intern(ctx, &labels->texts, &labels->index, text.text, text.length, &place));
        NCI_TRY(NCI_RESERVE(ctx, labels->nodes, labels->capacity, labels->texts.count));
        labels->nodes[place] = place == known ? (uint32_t)node : NCI_NONE;
    }
    return NETCENTRAL_OK;
}

static netcentral_status match_label(netcentral_context *ctx, nci_labels_reading *reading,
                                     const char *name, match *found) {
    nci_label_index *labels = &reading->labels;
    if (reading->config.label_by == NCI_BY_NAME)
        return NETCENTRAL_OK;
    if (!labels->built)
        NCI_TRY(index_labels(ctx, reading));
    uint32_t place = nci_text_index_find(&labels->index, &labels->texts, name, strlen(name));
    if (place != NCI_NONE) {
        found->forms |= BY_LABEL;
        found->nodes[LABEL] = labels->nodes[place];
        found->shared = labels->nodes[place] == NCI_NONE;
    }
    return NETCENTRAL_OK;
}

void nci_label_index_free(nci_label_index *labels) {
    nci_texts_free(&labels->texts);
    nci_text_index_free(&labels->index);
    nci_free(labels->nodes);
}

netcentral_status nci_labels_is_node(netcentral_context *ctx, nci_labels_reading *reading,
                                     nci_span name, bool *known) {
    char *text = nci_copy_text(ctx, name.text, name.length);
    match found = {0};
    netcentral_status status =
        text ? match_name(ctx, reading, text, &found) : NETCENTRAL_ERROR_MEMORY;
    if (status == NETCENTRAL_OK && !found.forms)
        status = match_label(ctx, reading, text, &found);
    nci_free(text);
    *known = found.forms != 0 || found.alike;
    return status;
}

/* Labels are looked up only if names do not explain the whole file. */
static netcentral_status match_all(netcentral_context *ctx, nci_labels_reading *reading,
                                   match *matches) {
    const nci_label_entries *entries = &reading->entries;
    bool missing = false;
    for (size_t i = 0; i < entries->count; i++) {
        if (entries->items[i].class == NCI_NONE)
            continue;
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        NCI_TRY(match_name(ctx, reading, nci_label_entry_name(entries, i), &matches[i]));
        missing |= !matches[i].forms;
    }
    for (size_t i = 0; missing && i < entries->count; i++)
        if (entries->items[i].class != NCI_NONE)
            NCI_TRY(match_label(ctx, reading, nci_label_entry_name(entries, i), &matches[i]));
    return NETCENTRAL_OK;
}

/* The forms in which the input gives nodes. One is ruled out if another matches every entry that it
 * does, and more. */
static unsigned choose_forms(netcentral_context *ctx, const nci_labels_reading *reading,
                             const match *matches) {
    size_t only_name = 0, only_label = 0, only_left = 0, only_right = 0, both_sides = 0;
    for (size_t i = 0; i < reading->entries.count; i++) {
        unsigned names = matches[i].forms & BY_NAME;
        only_name += names && !(matches[i].forms & BY_LABEL);
        only_label += matches[i].forms == BY_LABEL;
        only_left += names == 1 << LEFT;
        only_right += names == 1 << RIGHT;
        both_sides += names == BY_NAME;
    }
    if (only_label && !only_name)
        return BY_LABEL;
    unsigned forms = only_label ? BY_NAME | BY_LABEL : BY_NAME;
    /* A list for one side may have some nodes that the graph lacks there but has on the other. */
    bool left = only_left > 10 * only_right, right = only_right > 10 * only_left;
    if (!both_sides || left == right)
        return forms;
    nci_notice(ctx, "%s: the nodes are taken to be on the %s side; `label_side` settles it",
               reading->input->origin.name, left ? "left" : "right");
    return forms & ~(1U << (left ? RIGHT : LEFT));
}

/* Why a match is not exactly one node, or NULL. */
static const char *mismatch_of(const match *found, unsigned forms, uint64_t *node) {
    forms &= found->forms;
    if (!forms && found->alike)
        return NCI_LOOKS_LIKE_NODE;
    if (!forms)
        return "is not a node of the graph; `skip_unknown` leaves such labels out";
    if ((forms & BY_NAME) == BY_NAME)
        return "names a node on each side; give `label_side`, or write left: or right: before it";
    *node = found->nodes[__builtin_ctz(forms)];
    if (forms == BY_LABEL && found->shared)
        return "is the label of several nodes; give the node's name";
    if (forms & BY_LABEL && found->nodes[LABEL] != *node)
        return "is the name of one node and the label of another; `label_by` says which is meant";
    return NULL;
}

/* Where classes repeat, a first row with an unknown node and a class of its own is a header. */
static bool first_is_header(const nci_labels_reading *reading, const match *matches) {
    const nci_label_entries *entries = &reading->entries;
    if (!reading->may_have_header || entries->count < 2 * entries->classes.count ||
        entries->count == 0 || matches[0].forms || matches[0].alike ||
        entries->items[0].class == NCI_NONE)
        return false;
    for (size_t i = 1; i < entries->count; i++)
        if (entries->items[i].class == entries->items[0].class)
            return false;
    return true;
}

static void drop_gaps(netcentral_context *ctx, nci_labels_reading *reading, const match *matches) {
    nci_label_entries *entries = &reading->entries;
    uint64_t count = 0, first = 0;
    if (!nci_are_numbers(&entries->names))
        return;
    for (size_t i = 0; i < entries->count; i++) {
        nci_label_entry *entry = &entries->items[i];
        if (entry->class != NCI_NONE && !matches[i].forms &&
            nci_is_gap(nci_span_of(nci_label_entry_name(entries, i)))) {
            entry->class = NCI_NONE;
            first = count++ ? first : entry->line;
        }
    }
    nci_notice_gaps(ctx, reading->input->origin, count, first);
}

static netcentral_status assign_nodes(netcentral_context *ctx, nci_labels_reading *reading,
                                      const match *matches) {
    nci_label_entries *entries = &reading->entries;
    unsigned forms = choose_forms(ctx, reading, matches);
    if (first_is_header(reading, matches)) {
        entries->items[0].class = NCI_NONE;
        nci_notice(ctx, "%s, line %" PRIu64 ": taken for a header, as \"%.80s\" is not a node",
                   reading->input->origin.name, entries->items[0].line,
                   nci_label_entry_name(entries, 0));
    }
    drop_gaps(ctx, reading, matches);
    uint64_t first_skipped = 0;
    bool noticed_alike = false;
    for (size_t i = 0; i < entries->count; i++) {
        nci_label_entry *entry = &entries->items[i];
        const char *mismatch = mismatch_of(&matches[i], forms, &entry->node);
        if (!mismatch || entry->class == NCI_NONE)
            continue;
        bool unknown = !(matches[i].forms & forms);
        const char *name = nci_label_entry_name(entries, i);
        if (unknown && !*name)
            return nci_fail_at(ctx, reading->input->origin, entry->line,
                               "the class \"%.*s\" has no node",
                               NCI_SHOW(nci_text_at(&entries->classes, entry->class)));
        if (unknown && reading->config.skip_unknown) {
            if (matches[i].alike && !noticed_alike)
                nci_notice(ctx, "%s: \"%.*s\" %s", reading->input->origin.name,
                           NCI_SHOW(nci_span_of(name)), mismatch);
            noticed_alike |= matches[i].alike;
            entry->class = NCI_NONE;
            first_skipped = entries->skipped++ ? first_skipped : entry->line;
            continue;
        }
        nci_set_message(ctx, "\"%.*s\" %s%s", NCI_SHOW(nci_span_of(name)), mismatch,
                        unknown && !matches[i].alike && i == 0 && reading->may_have_header
                            ? ", and `label_header` makes this row a header"
                            : "");
        return nci_locate(ctx, unknown ? NETCENTRAL_ERROR_NOT_FOUND : NETCENTRAL_ERROR_FORMAT,
                          reading->input->origin, entry->line);
    }
    if (entries->skipped)
        nci_notice(ctx,
                   "%s: left out the labels of nodes that are not in the graph: %" PRIu64
                   ", from %s %" PRIu64 " on",
                   reading->input->origin.name, entries->skipped, reading->input->origin.unit,
                   first_skipped);
    return NETCENTRAL_OK;
}

netcentral_status nci_labels_find_nodes(netcentral_context *ctx, nci_labels_reading *reading) {
    match *matches = NCI_NEW(ctx, match, reading->entries.count);
    netcentral_status status = matches ? match_all(ctx, reading, matches) : NETCENTRAL_ERROR_MEMORY;
    if (status == NETCENTRAL_OK)
        status = assign_nodes(ctx, reading, matches);
    nci_free(matches);
    return status;
}
