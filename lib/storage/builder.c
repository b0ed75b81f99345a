#include "storage/builder.h"

#include "base/memory.h"
#include "base/number.h"

#include <stdlib.h>

enum { MOST_ATTRIBUTES = 65536 };

static size_t count_names(const nci_namer *namer) {
    return namer->textual ? namer->texts.count : namer->run + namer->numbers.count;
}

static uint64_t number_at(const nci_namer *namer, size_t index) {
    return namer->run ? namer->first + index : namer->numbers.keys[index];
}

static netcentral_status intern_number(netcentral_context *ctx, nci_namer *namer, uint64_t name,
                                       uint32_t *node) {
    char digits[NCI_NUMBER_SIZE];
    size_t length = nci_format_integer(name, digits);
    return nci_texts_intern(ctx, &namer->texts, &namer->index, digits, length, node);
}

static netcentral_status make_textual(netcentral_context *ctx, nci_namer *namer) {
    uint32_t node;
    for (size_t i = 0; i < namer->run + namer->numbers.count; i++)
        NCI_TRY(intern_number(ctx, namer, number_at(namer, i), &node));
    nci_idmap_free(&namer->numbers);
    namer->run = 0;
    namer->textual = true;
    return NETCENTRAL_OK;
}

static netcentral_status add_number(netcentral_context *ctx, nci_namer *namer, uint64_t name,
                                    uint32_t *node) {
    if (namer->numbers.count == 0) {
        if (namer->run == 0)
            namer->first = name;
        if (name >= namer->first && name - namer->first <= NCI_MIN(namer->run, NCI_MAX_NODES - 1)) {
            *node = (uint32_t)(name - namer->first);
            namer->run += *node == namer->run;
            return NETCENTRAL_OK;
        }
        uint32_t run = namer->run;
        namer->run = 0;
        for (uint32_t i = 0; i < run; i++)
            NCI_TRY(nci_idmap_add(ctx, &namer->numbers, namer->first + i, node));
    }
    return nci_idmap_add(ctx, &namer->numbers, name, node);
}

netcentral_status nci_builder_numbered_node(netcentral_context *ctx, nci_builder *builder, int side,
                                            uint64_t name, uint32_t *node) {
    nci_namer *namer = &builder->sides[builder->bipartite && side];
    return (namer->textual ? intern_number : add_number)(ctx, namer, name, node);
}

netcentral_status nci_builder_node(netcentral_context *ctx, nci_builder *builder, int side,
                                   const char *name, size_t length, uint32_t *node) {
    nci_namer *namer = &builder->sides[builder->bipartite && side];
    uint64_t number;
    if (builder->merges_lookalikes) {
        NCI_TRY(nci_spell_plainly(ctx, name, length, &builder->plain));
        name = builder->plain.text;
        length = builder->plain.length;
    }
    if (!namer->textual && nci_parse_plain_integer(name, length, &number))
        return add_number(ctx, namer, number, node);
    if (!namer->textual)
        NCI_TRY(make_textual(ctx, namer));
    return nci_texts_intern(ctx, &namer->texts, &namer->index, name, length, node);
}

uint32_t nci_builder_find_numbered(const nci_builder *builder, int side, uint64_t name) {
    const nci_namer *namer = &builder->sides[builder->bipartite && side];
    char digits[NCI_NUMBER_SIZE];
    if (namer->textual)
        return nci_text_index_find(&namer->index, &namer->texts, digits,
                                   nci_format_integer(name, digits));
    if (name >= namer->first && name - namer->first < namer->run)
        return (uint32_t)(name - namer->first);
    return nci_idmap_find(&namer->numbers, name);
}

uint32_t nci_builder_find(const nci_builder *builder, int side, const char *name, size_t length) {
    const nci_namer *namer = &builder->sides[builder->bipartite && side];
    uint64_t number;
    if (namer->textual)
        return nci_text_index_find(&namer->index, &namer->texts, name, length);
    bool plain = nci_parse_plain_integer(name, length, &number);
    return plain ? nci_builder_find_numbered(builder, side, number) : NCI_NONE;
}

/* The size of side 0 is not known yet, so a draft counts the nodes of side 1 down from the top. */
static uint32_t mirrored(uint32_t node) {
    return NCI_NONE - 1 - node;
}

netcentral_status nci_builder_attribute(netcentral_context *ctx, nci_builder *builder, int side,
                                        uint32_t node, const char *key, const char *value,
                                        size_t length) {
    if (builder->bipartite && side && node != NCI_NONE)
        node = mirrored(node);
    NCI_TRY(nci_attribute_drafts_add(ctx, &builder->node_values, key, node, value, length));
    if (builder->node_values.keys.texts.count > MOST_ATTRIBUTES)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED, "more than %d node attributes",
                        MOST_ATTRIBUTES);
    return NETCENTRAL_OK;
}

/* Whether the names came as first, first + 1, ..., through both sides. */
static bool is_one_run(const nci_builder *builder) {
    const nci_namer *left = &builder->sides[0], *right = &builder->sides[1];
    bool continued = right->first > left->first && right->first - left->first == left->run;
    return left->numbers.count + right->numbers.count == 0 && (right->run == 0 || continued);
}

static netcentral_status name_by_numbers(netcentral_context *ctx, const nci_builder *builder,
                                         nci_numbering *numbering, nci_names *names) {
    size_t total = (size_t)numbering->node_count;
    if (is_one_run(builder)) {
        names->first = builder->sides[0].first;
        return NETCENTRAL_OK;
    }
    uint64_t *numbers = NCI_NEW_RAW(ctx, uint64_t, total);
    names->numbers = numbers;
    numbering->ids = NCI_NEW_RAW(ctx, uint32_t, total);
    if (!numbers || !numbering->ids)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t side = 0, first = 0; side < 2; first += count_names(&builder->sides[side++])) {
        size_t count = count_names(&builder->sides[side]);
        for (size_t i = 0; i < count; i++)
            numbers[first + i] = number_at(&builder->sides[side], i);
        qsort(numbers + first, count, sizeof *numbers, nci_compare_integers);
        for (size_t v = first; v < first + count; v++)
            numbering->ids[first + nci_builder_find_numbered(builder, (int)side, numbers[v])] =
                (uint32_t)v;
    }
    for (size_t v = 1; v < total; v++)
        if (numbers[v] <= numbers[0] || numbers[v] - numbers[0] != v)
            return NETCENTRAL_OK;
    *names = (nci_names){.first = numbers[0]};
    nci_free(numbers);
    return NETCENTRAL_OK;
}

static netcentral_status name_by_texts(netcentral_context *ctx, nci_builder *builder,
                                       nci_names *names) {
    NCI_TRY(make_textual(ctx, &builder->sides[0]));
    NCI_TRY(make_textual(ctx, &builder->sides[1]));
    names->texts = builder->sides[0].texts;
    builder->sides[0].texts = (nci_texts){0};
    for (size_t i = 0, length; i < builder->sides[1].texts.count; i++) {
        const char *text = nci_texts_get(&builder->sides[1].texts, i, &length);
        NCI_TRY(nci_texts_append(ctx, &names->texts, text, length));
    }
    return NETCENTRAL_OK;
}

/* `first_side` is the number of nodes on side 0. */
static void renumber_draft(const nci_numbering *numbering, uint32_t first_side,
                           nci_attribute_draft *draft) {
    for (size_t i = 0; i < draft->values.count; i++) {
        uint32_t node = draft->rows[i];
        if (node == NCI_NONE)
            continue;
        node = node < first_side ? node : first_side + mirrored(node);
        draft->rows[i] = numbering->ids ? numbering->ids[node] : node;
    }
}

static netcentral_status order_attributes(netcentral_context *ctx, nci_builder *builder,
                                          const nci_numbering *numbering, nci_parts *parts) {
    uint64_t first_side = builder->bipartite ? numbering->left_count : numbering->node_count;
    nci_attribute_drafts *drafts = &builder->node_values;
    for (size_t i = 0; i < drafts->keys.texts.count; i++)
        renumber_draft(numbering, (uint32_t)first_side, &drafts->items[i]);
    return nci_attribute_drafts_finish(ctx, drafts, numbering->node_count, &parts->attributes,
                                       &parts->attribute_count);
}

static void free_nodes(nci_builder *builder) {
    for (int side = 0; side < 2; side++) {
        nci_idmap_free(&builder->sides[side].numbers);
        nci_texts_free(&builder->sides[side].texts);
        nci_text_index_free(&builder->sides[side].index);
    }
    nci_attribute_drafts_free(&builder->node_values);
    nci_spelling_free(&builder->plain);
}

netcentral_status nci_builder_settle_nodes(netcentral_context *ctx, nci_builder *builder,
                                           nci_parts *parts, nci_numbering *numbering) {
    uint64_t left = count_names(&builder->sides[0]);
    *numbering = (nci_numbering){.node_count = left + count_names(&builder->sides[1])};
    numbering->left_count = numbering->shifts[1] = builder->bipartite ? left : 0;
    *parts = (nci_parts){.flags = builder->bipartite ? NETCENTRAL_BIPARTITE : 0,
                         .left_count = numbering->left_count};
    if (numbering->node_count > NCI_MAX_NODES)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED, "more than %" PRIu32 " nodes",
                        NCI_MAX_NODES);
    if (builder->sides[0].textual || builder->sides[1].textual)
        NCI_TRY(name_by_texts(ctx, builder, &parts->names));
    else
        NCI_TRY(name_by_numbers(ctx, builder, numbering, &parts->names));
    NCI_TRY(order_attributes(ctx, builder, numbering, parts));
    free_nodes(builder);
    return NETCENTRAL_OK;
}

netcentral_status nci_builder_settle_edges(netcentral_context *ctx, nci_builder *builder,
                                           nci_parts *parts, nci_numbering *numbering) {
    uint64_t node_count = numbering->node_count;
    NCI_TRY(nci_renumber(ctx, numbering, builder->edges.ends, builder->edges.count));
    nci_edges *valued = &builder->edge_values.edges;
    if (valued->count > 0)
        NCI_TRY(nci_renumber(ctx, numbering, valued->ends, valued->count));
    nci_numbering_free(numbering);
    NCI_TRY(nci_parts_set_edges(ctx, parts, &builder->edges, node_count, builder->orientation,
                                builder->in_lists));
    return nci_edge_draft_finish(ctx, &builder->edge_values, parts);
}

netcentral_status nci_builder_finish(netcentral_context *ctx, nci_builder *builder,
                                     nci_parts *parts) {
    nci_numbering numbering;
    netcentral_status status = nci_builder_settle_nodes(ctx, builder, parts, &numbering);
    if (status == NETCENTRAL_OK)
        status = nci_builder_settle_edges(ctx, builder, parts, &numbering);
    nci_numbering_free(&numbering);
    if (status != NETCENTRAL_OK)
        nci_parts_free(parts);
    return status;
}

void nci_builder_free(nci_builder *builder) {
    free_nodes(builder);
    nci_edges_free(&builder->edges);
    nci_edge_draft_free(&builder->edge_values);
    *builder = (nci_builder){0};
}
