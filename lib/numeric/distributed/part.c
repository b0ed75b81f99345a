/* The ghosts of a part, and the operations of its layout. */
#include "numeric/distributed/part.h"

#include "base/memory.h"
#include "base/order.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* A fetch goes in rounds, so that what waits to be sent stays small. */
enum { ROUND_ITEMS = 1 << 19, FEWEST_PER_RANK = 1 << 10 };

/* A bit for each of 32 nodes, and the number of ghosts before them. */
typedef struct ghost_word {
    uint32_t bits, before;
} ghost_word;

static bool is_own(const nci_part *part, uint64_t node) {
    return node - part->first < part->rows.node_count;
}

static void mark(const nci_part *part, ghost_word *words, uint64_t node) {
    words[node / 32].bits |= (uint32_t)!is_own(part, node) << node % 32;
}

/* Lists the ghosts, and turns the targets from ids into places. */
static netcentral_status find_ghosts(netcentral_context *ctx, nci_part *part, const uint64_t *named,
                                     size_t named_count) {
    size_t word_count = part->node_total / 32 + 1;
    ghost_word *words = NCI_NEW(ctx, ghost_word, word_count);
    if (!words)
        return NETCENTRAL_ERROR_MEMORY;
    uint32_t *targets = (uint32_t *)part->rows.csr.targets;
    for (uint64_t arc = 0; arc < part->rows.csr.arc_count; arc++)
        mark(part, words, targets[arc]);
    for (size_t i = 0; i < named_count; i++)
        mark(part, words, named[i]);
    for (size_t w = 0; w < word_count; w++) {
        words[w].before = part->ghost_count;
        part->ghost_count += (uint32_t)__builtin_popcount(words[w].bits);
    }
    part->ghosts = NCI_NEW_RAW(ctx, uint32_t, part->ghost_count);
    for (size_t w = 0, count = 0; part->ghosts && w < word_count; w++)
        for (uint32_t bits = words[w].bits; bits; bits &= bits - 1)
            part->ghosts[count++] = (uint32_t)(32 * w) + (uint32_t)__builtin_ctz(bits);
    for (uint64_t arc = 0; arc < part->rows.csr.arc_count; arc++) {
        uint32_t node = targets[arc];
        ghost_word word = words[node / 32];
        uint32_t ghost =
            word.before + (uint32_t)__builtin_popcount(word.bits & ((1U << node % 32) - 1));
        targets[arc] = is_own(part, node) ? node - part->first : part->rows.node_count + ghost;
    }
    nci_free(words);
    return part->ghosts ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

static uint32_t ghosts_below(const nci_part *part, uint64_t node) {
    size_t i;
    NCI_LOWER_BOUND(i, 0, part->ghost_count, part->ghosts[i] < node);
    return (uint32_t)i;
}

static uint32_t place_of(const nci_part *part, uint64_t node) {
    if (is_own(part, node))
        return (uint32_t)(node - part->first);
    uint32_t ghost = ghosts_below(part, node);
    assert(ghost < part->ghost_count && part->ghosts[ghost] == node);
    return part->rows.node_count + ghost;
}

/* Tells each rank which of its nodes are ghosts here. */
static netcentral_status request_ghosts(netcentral_context *ctx, nci_part *part) {
    size_t ranks = part->cluster->rank_count;
    uint64_t *starts = part->ghost_starts = NCI_NEW(ctx, uint64_t, ranks + 1);
    if (!starts)
        return NETCENTRAL_ERROR_MEMORY;
    double longest = 0;
    for (size_t r = 0; r < ranks; r++) {
        starts[r + 1] = ghosts_below(part, part->bounds[r + 1]);
        longest = NCI_MAX(longest, (double)(starts[r + 1] - starts[r]));
    }
    NCI_TRY(nci_cluster_max(ctx, part->cluster, &longest));
    part->longest = (uint64_t)longest;

    void *wanted;
    netcentral_status status = nci_cluster_all_to_all(
        ctx, part->cluster, part->ghosts, starts, sizeof(uint32_t), &wanted, &part->wanted_starts);
    part->wanted = wanted;
    for (uint64_t i = 0; status == NETCENTRAL_OK && i < part->wanted_starts[ranks]; i++)
        part->wanted[i] -= part->first;
    return status;
}

/* Of rank r's items, those that follow the first `done`, up to `most`. */
static uint64_t next_items(const uint64_t *starts, size_t r, uint64_t done, uint64_t most,
                           uint64_t *first) {
    *first = NCI_MIN(starts[r] + done, starts[r + 1]);
    return NCI_MIN(starts[r + 1] - *first, most);
}

static netcentral_status fetch(netcentral_context *ctx, const nci_part *part, void *items,
                               size_t width) {
    size_t ranks = part->cluster->rank_count;
    uint64_t most = NCI_MIN(NCI_MAX(ROUND_ITEMS / ranks, FEWEST_PER_RANK), part->longest);
    char *own = items, *packed = nci_alloc(ctx, ranks * most, width);
    nci_exchange exchange;
    netcentral_status status = nci_exchange_init(ctx, part->cluster, &exchange);
    status = packed ? status : NETCENTRAL_ERROR_MEMORY;
    for (uint64_t done = 0; done < part->longest && status == NETCENTRAL_OK; done += most) {
        for (size_t r = 0; r < ranks; r++) {
            uint64_t first, count = next_items(part->wanted_starts, r, done, most, &first);
            char *to = packed + r * most * width;
            for (uint64_t i = 0; i < count; i++)
                memcpy(to + i * width, own + part->wanted[first + i] * width, width);
            exchange.sends[r] = to;
            exchange.send_sizes[r] = count * width;
            exchange.receive_sizes[r] =
                next_items(part->ghost_starts, r, done, most, &first) * width;
            exchange.receives[r] = own + (part->rows.node_count + first) * width;
        }
        status = nci_exchange_run(ctx, part->cluster, &exchange);
    }
    nci_exchange_free(&exchange);
    nci_free(packed);
    return status;
}

static netcentral_status sum_over_parts(netcentral_context *ctx, const nci_part *part,
                                        double *values, size_t count) {
    return nci_cluster_sum(ctx, part->cluster, values, count);
}

static netcentral_status max_over_parts(netcentral_context *ctx, const nci_part *part,
                                        double *value) {
    return nci_cluster_max(ctx, part->cluster, value);
}

static const nci_layout_ops layout_ops = {sum_over_parts, max_over_parts, fetch, place_of};

netcentral_status nci_part_open(netcentral_context *ctx, const netcentral_cluster *cluster,
                                netcentral_graph *graph, nci_view view, const uint64_t *named,
                                size_t named_count, nci_part *part) {
    *part = (nci_part){.cluster = cluster,
                       .rows = {.graph = netcentral_graph_retain(graph), .owned = true},
                       .layout = {.ops = &layout_ops, .part = part},
                       .matrix_alpha = NAN};
    NCI_TRY(nci_part_read(ctx, part, view));
    NCI_TRY(find_ghosts(ctx, part, named, named_count));
    NCI_TRY(request_ghosts(ctx, part));
    part->layout.first = part->first;
    part->layout.places = (size_t)part->rows.node_count + part->ghost_count;
    part->layout.total = part->node_total;
    double *degrees = nci_resize(ctx, part->degrees, part->layout.places, sizeof *degrees);
    if (!degrees)
        return NETCENTRAL_ERROR_MEMORY;
    part->degrees = degrees;
    return fetch(ctx, part, degrees, sizeof *degrees);
}

void nci_part_close(nci_part *part) {
    nci_rows_close(&part->rows);
    nci_free(part->bounds);
    nci_free(part->degrees);
    nci_free(part->ghosts);
    nci_free(part->wanted);
    nci_free(part->ghost_starts);
    nci_free(part->wanted_starts);
    *part = (nci_part){0};
}

typedef struct multiplication {
    const double *values;
    double *product;
} multiplication;

static netcentral_status multiply_block(netcentral_context *ctx, void *job, const nci_block *block,
                                        size_t worker) {
    (void)ctx, (void)worker;
    const multiplication *m = job;
    for (uint32_t i = 0; i < block->count; i++) {
        double sum = 0;
        for (uint64_t arc = block->offsets[i]; arc < block->offsets[i + 1]; arc++)
            sum += (block->weights ? block->weights[arc] : 1) * m->values[block->targets[arc]];
        m->product[block->first + i] = sum;
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_part_multiply(netcentral_context *ctx, const nci_part *part, double *values,
                                    double *product) {
    NCI_TRY(fetch(ctx, part, values, sizeof *values));
    return nci_rows_sweep(ctx, &part->rows, NULL, multiply_block,
                          &(multiplication){values, product});
}

netcentral_status nci_part_set_matrix(netcentral_context *ctx, const nci_part *part,
                                      const double *left, const double *right, bool symmetric) {
    const nci_csr *csr = &part->rows.csr;
    netcentral_matrix matrix = {.size = sizeof matrix,
                                .node_count = part->node_total,
                                .first = part->first,
                                .row_count = part->rows.node_count,
                                .ghost_count = part->ghost_count,
                                .symmetric = symmetric,
                                .offsets = csr->offsets,
                                .targets = csr->targets,
                                .weights = csr->weights,
                                .ghosts = part->ghosts,
                                .left = left,
                                .right = right};
    NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
    return part->cluster->set_matrix(part->cluster->user, &matrix);
}
