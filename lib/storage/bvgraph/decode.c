/* Decodes one list. It is the union of three rising pieces: blocks copied from the list of an
 * earlier node, intervals of consecutive nodes, and the residuals, which are coded by their gaps.
 *
 * The decoder keeps a window of lists, so a sweep decodes each once; a jump first decodes the chain
 * of lists that it copies from. Nothing in the file is trusted. */
#include "base/memory.h"
#include "storage/bvgraph/lists.h"

/* A list while it is read. Each step returns what is wrong with it, or NULL. */
typedef struct partial_list {
    const nci_bv_properties *properties;
    nci_bits bits;
    uint64_t node;
    uint32_t *next, *end; /* the room that is left for the pieces */
} partial_list;

static inline uint64_t read_field(partial_list *list, nci_bv_field field) {
    return nci_bits_read(&list->bits, list->properties->codes[field]);
}

static uint64_t room(const partial_list *list) {
    return (uint64_t)(list->end - list->next);
}

/* The first of a piece is a signed distance: 0, -1, 1, -2, ... One below zero comes out huge. */
static uint64_t near_node(const partial_list *list, uint64_t code) {
    return list->node + (code % 2 ? ~(code / 2) : code / 2);
}

/* Blocks are copied and skipped in turn. The last, which is the rest, is not written. */
static const char *copy_blocks(partial_list *list, const nci_bv_list *model) {
    uint64_t blocks = read_field(list, NCI_BV_BLOCK_COUNT);
    size_t done = 0;
    for (uint64_t b = 0; b <= blocks; b++) {
        uint64_t length =
            b < blocks ? read_field(list, NCI_BV_BLOCKS) + (b > 0) : model->count - done;
        if (length > model->count - done || (b % 2 == 0 && length > room(list)))
            return "copies more than there is";
        if (b % 2 == 0 && length > 0) {
            memcpy(list->next, model->targets + done, (size_t)length * sizeof *list->next);
            list->next += length;
        }
        done += (size_t)length;
    }
    return NULL;
}

static const char *read_intervals(partial_list *list) {
    uint64_t n = list->properties->nodes, count = read_field(list, NCI_BV_INTERVALS), end = 0;
    for (uint64_t i = 0; i < count; i++) {
        uint64_t gap = read_field(list, NCI_BV_INTERVALS);
        uint64_t start = i == 0 ? near_node(list, gap) : end + gap + 1;
        uint64_t length = read_field(list, NCI_BV_INTERVALS) + list->properties->min_interval;
        if (start >= n || length > n - start || length > room(list))
            return "has an interval out of bounds";
        end = start + length;
        for (uint32_t j = 0; j < (uint32_t)length; j++)
            list->next[j] = (uint32_t)start + j;
        list->next += length;
    }
    return NULL;
}

static const char *read_residuals(partial_list *list) {
    const nci_code code = list->properties->codes[NCI_BV_RESIDUALS];
    uint64_t n = list->properties->nodes;
    uint64_t target = near_node(list, nci_bits_read(&list->bits, code));
    for (; target < n; target += nci_bits_read(&list->bits, code) + 1) {
        *list->next++ = (uint32_t)target;
        if (list->next == list->end)
            return NULL;
    }
    return "has a neighbour that is not a node";
}

/* False if the two have a node in common. */
static bool merge(const uint32_t *a, size_t a_count, const uint32_t *b, size_t b_count,
                  uint32_t *merged) {
    const uint32_t *a_end = a + a_count, *b_end = b + b_count;
    while (a < a_end && b < b_end) {
        if (*a == *b)
            return false;
        *merged++ = *a < *b ? *a++ : *b++;
    }
    memcpy(merged, a < a_end ? a : b, (size_t)((a_end - a) + (b_end - b)) * sizeof *a);
    return true;
}

/* `pieces` has room for twice the degree. */
static const char *read_pieces(partial_list *list, const nci_bv_list *model, uint32_t *pieces,
                               size_t degree, uint32_t *targets) {
    list->next = pieces;
    list->end = pieces + degree;
    const char *fault = model ? copy_blocks(list, model) : NULL;
    size_t copied = (size_t)(list->next - pieces);
    if (!fault && room(list) > 0 && list->properties->min_interval > 0)
        fault = read_intervals(list);
    size_t residuals = (size_t)room(list), spanned = degree - copied - residuals;
    if (!fault && residuals > 0)
        fault = read_residuals(list);
    if (fault)
        return fault;

    const uint32_t *own = pieces + copied;
    if (spanned > 0 && residuals > 0) {
        if (!merge(own, spanned, own + spanned, residuals, list->end))
            return "has a neighbour twice";
        own = list->end;
    }
    return merge(pieces, copied, own, degree - copied, targets) ? NULL : "has a neighbour twice";
}

static netcentral_status refuse(netcentral_context *ctx, const nci_bv_stream *stream, nci_bits bits,
                                uint64_t node, const char *fault) {
    if (bits.at >= (uint64_t)bits.size * 8 + !bits.failed)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s is cut off or damaged: it ends at byte %zu, within node %" PRIu64,
                        stream->file.name, bits.size, node);
    return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                    "%s is damaged, or does not belong with its other files: near byte %" PRIu64
                    ", node %" PRIu64 " %s",
                    stream->file.name, bits.at / 8, node,
                    bits.failed ? "has a number that is too large" : fault);
}

static inline const char *read_degree(partial_list *list, uint64_t *degree) {
    *degree = read_field(list, NCI_BV_OUTDEGREES);
    bool possible = *degree <= NCI_MIN(list->properties->nodes, list->properties->arcs);
    return possible && nci_bits_are_sound(&list->bits) ? NULL : "has an impossible degree";
}

netcentral_status nci_bv_degree(netcentral_context *ctx, const nci_bv_lists *lists, uint32_t node,
                                uint64_t *degree) {
    partial_list list = {.properties = &lists->properties,
                         .bits =
                             nci_bv_bits(lists, &lists->graph, nci_bv_start(&lists->graph, node))};
    const char *fault = read_degree(&list, degree);
    return fault ? refuse(ctx, &lists->graph, list.bits, node, fault) : NETCENTRAL_OK;
}

static nci_bv_list *held(nci_bv_decoder *decoder, uint64_t node) {
    nci_bv_list *list = &decoder->recent[node & decoder->mask];
    return list->owner == node + 1 ? list : NULL;
}

/* Decodes the list at *at and moves past it, unless it copies from a list that the decoder does not
 * hold: then *missing is that node, else NCI_NONE. `end` is where it must end, or 0 if unknown. */
static netcentral_status decode(netcentral_context *ctx, const nci_bv_lists *lists,
                                nci_bv_decoder *decoder, uint32_t node, uint64_t *at, uint64_t end,
                                uint32_t *missing) {
    const nci_bv_properties *properties = &lists->properties;
    partial_list list = {properties, nci_bv_bits(lists, &lists->graph, *at), node, NULL, NULL};
    uint64_t degree, back = 0;
    const char *fault = read_degree(&list, &degree);
    if (!fault && degree > 0 && properties->window > 0)
        back = read_field(&list, NCI_BV_REFERENCES);
    if (back > NCI_MIN(properties->window, node))
        fault = "copies from outside the window";
    const nci_bv_list *model = !fault && back > 0 ? held(decoder, node - back) : NULL;
    *missing = !fault && back > 0 && !model ? (uint32_t)(node - back) : NCI_NONE;
    if (*missing != NCI_NONE)
        return NETCENTRAL_OK;

    nci_bv_list *slot = &decoder->recent[node & decoder->mask];
    slot->owner = 0;
    if (!fault && degree > 0) {
        NCI_TRY(NCI_RESERVE(ctx, slot->targets, slot->capacity, degree));
        NCI_TRY(NCI_RESERVE(ctx, decoder->pieces, decoder->piece_capacity, 2 * degree));
        fault = read_pieces(&list, model, decoder->pieces, (size_t)degree, slot->targets);
    }
    if (!fault && (!nci_bits_are_sound(&list.bits) || (end > 0 && list.bits.at != end)))
        fault = "does not end where the offsets say";
    if (fault)
        return refuse(ctx, &lists->graph, list.bits, node, fault);
    slot->count = (size_t)degree;
    slot->owner = (uint64_t)node + 1;
    *at = list.bits.at;
    return NETCENTRAL_OK;
}

netcentral_status nci_bv_step(netcentral_context *ctx, const nci_bv_lists *lists,
                              nci_bv_decoder *decoder, uint32_t node, uint64_t *at) {
    uint32_t missing; /* in a sweep from the first node, none ever is */
    return decode(ctx, lists, decoder, node, at, 0, &missing);
}

static double read_label(const nci_bv_properties *properties, nci_bits *bits) {
    if (properties->labels == NCI_GAMMA_LABELS)
        return (double)nci_bits_read(bits, NCI_GAMMA);
    uint64_t raw = nci_bits_take(bits, (unsigned)properties->label_width);
    double weight = (double)raw;
    if (properties->labels == NCI_DOUBLE_LABELS)
        memcpy(&weight, &raw, sizeof weight);
    return weight;
}

static netcentral_status read_labels(netcentral_context *ctx, const nci_bv_lists *lists,
                                     nci_bv_decoder *decoder, uint32_t node, uint64_t degree,
                                     nci_bits *bits) {
    NCI_TRY(NCI_RESERVE(ctx, decoder->weights, decoder->weight_capacity, degree));
    for (uint64_t i = 0; i < degree; i++)
        decoder->weights[i] = read_label(&lists->properties, bits);
    return nci_bits_are_sound(bits) ? NETCENTRAL_OK
                                    : refuse(ctx, &lists->labels, *bits, node, "lacks labels");
}

netcentral_status nci_bv_step_labels(netcentral_context *ctx, const nci_bv_lists *lists,
                                     nci_bv_decoder *decoder, uint32_t node, uint64_t *at) {
    uint64_t degree;
    nci_bits bits = nci_bv_bits(lists, &lists->labels, *at);
    NCI_TRY(nci_bv_degree(ctx, lists, node, &degree));
    NCI_TRY(read_labels(ctx, lists, decoder, node, degree, &bits));
    *at = bits.at;
    return NETCENTRAL_OK;
}

/* A chain may be as long as the graph, so it is kept in an array and not on the stack. */
static netcentral_status decode_chain(netcentral_context *ctx, const nci_bv_lists *lists,
                                      nci_bv_decoder *decoder, uint32_t node) {
    for (size_t waiting = 0;;) {
        uint64_t at = nci_bv_start(&lists->graph, node);
        uint32_t missing;
        NCI_TRY(decode(ctx, lists, decoder, node, &at, nci_bv_start(&lists->graph, node + 1ULL),
                       &missing));
        if (missing != NCI_NONE) {
            NCI_TRY(NCI_RESERVE(ctx, decoder->chain, decoder->chain_capacity, waiting + 1));
            decoder->chain[waiting++] = node;
            node = missing;
        } else if (waiting > 0) {
            node = decoder->chain[--waiting];
        } else {
            return NETCENTRAL_OK;
        }
    }
}

netcentral_status nci_bv_list_of(netcentral_context *ctx, const nci_bv_lists *lists,
                                 nci_bv_decoder *decoder, uint32_t node, const nci_bv_list **list) {
    if (!held(decoder, node))
        NCI_TRY(decode_chain(ctx, lists, decoder, node));
    *list = &decoder->recent[node & decoder->mask];
    if (!lists->weighted)
        return NETCENTRAL_OK;
    nci_bits bits = nci_bv_bits(lists, &lists->labels, nci_bv_start(&lists->labels, node));
    NCI_TRY(read_labels(ctx, lists, decoder, node, (*list)->count, &bits));
    if (bits.at != nci_bv_start(&lists->labels, node + 1ULL))
        return refuse(ctx, &lists->labels, bits, node,
                      "has labels that do not end where the offsets say");
    return NETCENTRAL_OK;
}
