/* Each list is tried against those in the window, and written the way that takes the fewest bits.
 * A list with nothing in common costs one comparison of the two, and is not coded. */
#include "formats/bvgraph/encoder.h"

#include "base/memory.h"

typedef struct recent_list {
    uint32_t *targets;
    size_t count, capacity;
    uint32_t chain; /* the lists that must be decoded before it */
} recent_list;

struct nci_bv_encoder {
    uint32_t window, max_chain;

    /* The current list, split against another: runs of that one to copy and to skip in turn, and
     * the targets that are left. */
    uint32_t *blocks, *extras;
    size_t block_count, extra_count, block_capacity, extra_capacity;

    recent_list recent[]; /* node v's is at v % (window + 1) */
};

static void put_word(nci_output *output, uint64_t word) {
    unsigned char bytes[8];
    for (int i = 0; i < 8; i++)
        bytes[i] = (unsigned char)(word >> (56 - 8 * i));
    nci_output_write(output, bytes, sizeof bytes);
}

void nci_sink_bits(nci_bit_sink *sink, uint64_t value, unsigned width) {
    unsigned room = 64 - sink->count % 64;
    sink->count += width;
    if (!sink->output)
        return;
    if (width < room) {
        sink->word = sink->word << width | value;
        return;
    }
    put_word(sink->output, (room < 64 ? sink->word << room : 0) | value >> (width - room));
    sink->word = value;
}

void nci_sink_close(nci_bit_sink *sink) {
    unsigned held = sink->count % 64;
    if (held > 0)
        put_word(sink->output, sink->word << (64 - held));
}

static void put_unary(nci_bit_sink *sink, uint64_t value) {
    for (; value >= 64; value -= 64)
        nci_sink_bits(sink, 0, 64);
    nci_sink_bits(sink, 1, (unsigned)value + 1);
}

/* As nci_bits_read describes it. */
static inline void put_zeta(nci_bit_sink *sink, uint64_t value, unsigned k) {
    uint64_t x = value + 1;
    unsigned h = (63 - (unsigned)__builtin_clzll(x)) / k;
    uint64_t least = (uint64_t)1 << h * k;
    bool is_short = x < 2 * least;
    unsigned width = (h + 1) * k - is_short;
    if (!sink->output) {
        sink->count += h + 1 + width;
        return;
    }
    nci_sink_bits(sink, 1, h + 1);
    nci_sink_bits(sink, is_short ? x - least : x, width);
}

void nci_sink_gamma(nci_bit_sink *sink, uint64_t value) {
    put_zeta(sink, value, 1);
}

netcentral_status nci_bv_encoder_new(netcentral_context *ctx, uint32_t window, uint32_t max_chain,
                                     nci_bv_encoder **encoder) {
    *encoder = nci_alloc_zero(ctx, sizeof **encoder + (window + 1) * sizeof(recent_list), 1);
    if (!*encoder)
        return NETCENTRAL_ERROR_MEMORY;
    (*encoder)->window = window;
    (*encoder)->max_chain = max_chain;
    return NETCENTRAL_OK;
}

void nci_bv_encoder_free(nci_bv_encoder *encoder) {
    if (!encoder)
        return;
    for (uint32_t i = 0; i <= encoder->window; i++)
        nci_free(encoder->recent[i].targets);
    nci_free(encoder->blocks);
    nci_free(encoder->extras);
    nci_free(encoder);
}

static bool overlap(const recent_list *a, const recent_list *b) {
    for (size_t i = 0, j = 0; i < a->count && j < b->count;) {
        uint32_t x = a->targets[i], y = b->targets[j];
        if (x == y)
            return true;
        i += x < y;
        j += y < x;
    }
    return false;
}

/* The last run is implied by the model's length. */
static void split(nci_bv_encoder *encoder, const recent_list *list, const recent_list *model) {
    size_t i = 0, blocks = 0, extras = 0;
    uint32_t run = 0;
    for (size_t j = 0; model && j < model->count; j++, run++) {
        while (i < list->count && list->targets[i] < model->targets[j])
            encoder->extras[extras++] = list->targets[i++];
        bool shared = i < list->count && list->targets[i] == model->targets[j];
        if (shared != (blocks % 2 == 0)) {
            encoder->blocks[blocks++] = run;
            run = 0;
        }
        if (!shared && i == list->count)
            break;
        i += shared;
    }
    while (i < list->count)
        encoder->extras[extras++] = list->targets[i++];
    encoder->block_count = blocks;
    encoder->extra_count = extras;
}

static uint64_t signed_distance(uint32_t node, uint32_t target) {
    return target >= node ? 2 * (uint64_t)(target - node) : 2 * (uint64_t)(node - target) - 1;
}

static size_t run_length(const uint32_t *targets, size_t count) {
    size_t length = 1;
    while (length < count && targets[length] == targets[0] + length)
        length++;
    return length;
}

/* Writes the intervals among the extras, and leaves only the others there. */
static void put_intervals(nci_bv_encoder *encoder, uint32_t node, nci_bit_sink *sink) {
    uint32_t *extras = encoder->extras;
    size_t count = encoder->extra_count, intervals = 0, kept = 0;
    for (size_t i = 0, length; i < count; i += length) {
        length = run_length(extras + i, count - i);
        intervals += length >= NCI_BV_MIN_INTERVAL;
    }
    nci_sink_gamma(sink, intervals);
    if (intervals == 0)
        return;
    for (size_t i = 0, length, end = 0; i < count; i += length) {
        length = run_length(extras + i, count - i);
        if (length < NCI_BV_MIN_INTERVAL) {
            for (size_t j = 0; j < length; j++)
                extras[kept++] = extras[i + j];
            continue;
        }
        nci_sink_gamma(sink, end == 0 ? signed_distance(node, extras[i]) : extras[i] - end - 1);
        nci_sink_gamma(sink, length - NCI_BV_MIN_INTERVAL);
        end = extras[i] + length;
    }
    encoder->extra_count = kept;
}

static recent_list *list_of(nci_bv_encoder *encoder, uint32_t node) {
    return &encoder->recent[node % (encoder->window + 1)];
}

/* All that follows the degree, copying from the node `back` places earlier unless that is 0. */
static void put_list(nci_bv_encoder *encoder, uint32_t node, uint32_t back, nci_bit_sink *sink) {
    split(encoder, list_of(encoder, node), back > 0 ? list_of(encoder, node - back) : NULL);
    if (encoder->window > 0)
        put_unary(sink, back);
    if (back > 0)
        nci_sink_gamma(sink, encoder->block_count);
    for (size_t b = 0; b < encoder->block_count; b++)
        nci_sink_gamma(sink, encoder->blocks[b] - (b > 0));
    if (encoder->extra_count > 0)
        put_intervals(encoder, node, sink);
    const uint32_t *extras = encoder->extras;
    for (size_t i = 0; i < encoder->extra_count; i++)
        put_zeta(sink, i == 0 ? signed_distance(node, extras[0]) : extras[i] - extras[i - 1] - 1,
                 NCI_BV_ZETA_K);
}

static uint64_t cost(nci_bv_encoder *encoder, uint32_t node, uint32_t back) {
    nci_bit_sink counter = {0};
    put_list(encoder, node, back, &counter);
    return counter.count;
}

static uint32_t best_reference(nci_bv_encoder *encoder, uint32_t node) {
    uint32_t best = 0;
    uint64_t least = 0;
    for (uint32_t back = 1; back <= NCI_MIN(encoder->window, node); back++) {
        const recent_list *model = list_of(encoder, node - back);
        if (model->chain >= encoder->max_chain || !overlap(list_of(encoder, node), model))
            continue;
        if (least == 0)
            least = cost(encoder, node, 0);
        uint64_t bits = cost(encoder, node, back);
        if (bits < least) {
            least = bits;
            best = back;
        }
    }
    return best;
}

netcentral_status nci_bv_encode(netcentral_context *ctx, nci_bv_encoder *encoder, uint32_t node,
                                const uint32_t *targets, size_t count, nci_bit_sink *sink) {
    recent_list *list = list_of(encoder, node);
    list->count = 0;
    nci_sink_gamma(sink, count);
    if (count == 0)
        return NETCENTRAL_OK;
    NCI_TRY(NCI_RESERVE(ctx, list->targets, list->capacity, count));
    NCI_TRY(NCI_RESERVE(ctx, encoder->extras, encoder->extra_capacity, count));
    NCI_TRY(NCI_RESERVE(ctx, encoder->blocks, encoder->block_capacity, 2 * (uint64_t)count + 2));
    memcpy(list->targets, targets, count * sizeof *targets);
    list->count = count;
    uint32_t back = best_reference(encoder, node);
    list->chain = back > 0 ? list_of(encoder, node - back)->chain + 1 : 0;
    put_list(encoder, node, back, sink);
    return NETCENTRAL_OK;
}
