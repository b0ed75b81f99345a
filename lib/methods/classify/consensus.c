/* Mean-field inference in a Potts model: a node's belief is a soft maximum of its neighbours'
 * mean belief plus a little of its own evidence from the linear step. Scores next to a label are
 * so much larger than others that, in a linear method, one such node outweighs a whole
 * neighbourhood; here every neighbour counts by its edge's weight alone. A round is one pass
 * over the edges, at half a cache line per arc for any number of classes. */
#include "methods/classify/consensus.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"

#include <math.h>
#include <string.h>

enum { ROUNDS = 12, ARCS_AHEAD = 24 };

/* Voting ends early once a round changes the class of fewer than one node in so many. */
enum { SETTLED_ONE_IN = 2000 };

static const float SHARPNESS = 10;
static const float EVIDENCE_WEIGHT = 0.08F;

/* The part of a node's last votes that stays, or two neighbours could swap classes for ever. */
static const float DAMPING = 0.15F;

void nci_consensus_pin(const nci_consensus *consensus, nci_ballot *ballots) {
    for (size_t i = 0; i < consensus->training->count; i++) {
        const nci_label *label = &consensus->training->labels[i];
        if (label->node >= consensus->node_count)
            continue;
        nci_ballot *ballot = &ballots[label->node];
        *ballot = nci_ballot_blank(consensus->none);
        ballot->classes[0] = label->class_index, ballot->values[0] = NCI_CERTAIN;
    }
}

/* Sums the sharpened ballots by class, of one node from each stride of a large graph. The slot
 * after the spare one counts those that have a class. */
static void sample_sizes(const nci_consensus *consensus, const nci_ballot *ballots, float sharpness,
                         double *sizes) {
    uint32_t none = consensus->none;
    size_t total = consensus->layout->total;
    size_t stride = total / NCI_MAX(30000, 500 * (size_t)none) + 1;
    size_t own = consensus->layout->first, end = own + consensus->node_count;
    memset(sizes, 0, (none + 2) * sizeof *sizes);
    for (size_t first = own - own % stride; first < end && first + stride <= total;
         first += stride) {
        size_t v = first + nci_multiply_high(nci_mix(first), stride);
        if (v < own || v >= end)
            continue;
        nci_ballot shares = nci_ballot_softmax(&ballots[v - own], none, consensus->bias, sharpness);
        sizes[none + 1] += shares.classes[0] != none;
        for (size_t i = 0; i < NCI_BALLOT_SIZE; i++)
            sizes[shares.classes[i]] += shares.values[i];
    }
}

/* Sinkhorn's iteration. */
netcentral_status nci_consensus_fit(netcentral_context *ctx, const nci_consensus *consensus,
                                    const nci_ballot *ballots, float sharpness, int steps) {
    uint32_t none = consensus->none;
    double *sizes = NCI_NEW_RAW(ctx, double, none + 2);
    netcentral_status status = sizes ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
    for (; steps > 0 && status == NETCENTRAL_OK; steps--) {
        sample_sizes(consensus, ballots, sharpness, sizes);
        status = nci_layout_sum(ctx, consensus->layout, sizes, none + 2);
        for (uint32_t c = 0; c < none; c++) {
            double excess =
                log((sizes[c] + 1e-3) / (consensus->priors[c] * sizes[none + 1] + 1e-3));
            consensus->bias[c] -= (float)fmin(fmax(1.5 * excess, -1), 1) / sharpness;
        }
    }
    nci_free(sizes);
    return status;
}

static void sharpen_span(void *job, size_t first, size_t end) {
    const nci_consensus *consensus = job;
    for (size_t v = first; v < end; v++)
        consensus->shares[v] =
            nci_ballot_softmax(&consensus->votes[v], consensus->none, consensus->bias, SHARPNESS);
}

netcentral_status nci_consensus_sharpen(netcentral_context *ctx, nci_consensus *consensus) {
    return nci_each_span(ctx, consensus->node_count, sharpen_span, consensus);
}

typedef struct voting {
    const nci_consensus *consensus;
    float *class_sums; /* per worker, by class; all 0 between nodes */
    size_t sums_size;
    float damping;
    atomic_size_t changed; /* nodes whose class the round has changed */
} voting;

static inline void add_ballot(float *sums, const nci_ballot *ballot, float weight) {
    for (size_t i = 0; i < NCI_BALLOT_SIZE; i++)
        sums[ballot->classes[i]] += weight * ballot->values[i];
}

/* Offers a class's sum, once, and clears it. */
static inline void offer_sum(const nci_consensus *consensus, float *sums, uint32_t class_index,
                             nci_ballot *votes) {
    if (sums[class_index] > 0)
        nci_ballot_offer(votes, consensus->none, consensus->bias, class_index, sums[class_index]);
    sums[class_index] = 0;
}

static inline void offer_sums(const nci_consensus *consensus, float *sums, const nci_ballot *ballot,
                              nci_ballot *votes) {
    for (size_t i = 0; i < NCI_BALLOT_SIZE; i++)
        offer_sum(consensus, sums, ballot->classes[i], votes);
}

static netcentral_status count_votes(netcentral_context *ctx, void *job, const nci_block *block,
                                     size_t worker) {
    (void)ctx;
    voting *p = job;
    const nci_consensus *consensus = p->consensus;
    const nci_ballot *shares = consensus->shares;
    const uint32_t *targets = block->targets;
    float *sums = p->class_sums + worker * p->sums_size, fresh = 1 - p->damping;
    uint64_t last = block->offsets[block->count] - 1;
    size_t changed = 0;
    for (size_t i = 0, v = block->first; i < block->count; i++, v++) {
        uint64_t begin = block->offsets[i], end = block->offsets[i + 1];
        double degree = block->weights ? 0 : (double)(end - begin);
        for (uint64_t arc = begin; block->weights && arc < end; arc++)
            degree += block->weights[arc];
        if (degree == 0 || consensus->evidence[v].classes[0] == consensus->none)
            continue;
        double per_degree = fresh / degree;
        for (uint64_t arc = begin; arc < end; arc++) {
            __builtin_prefetch(&shares[targets[NCI_MIN(arc + ARCS_AHEAD, last)]]);
            add_ballot(sums, &shares[targets[arc]],
                       (float)(block->weights ? per_degree * block->weights[arc] : per_degree));
        }
        add_ballot(sums, &consensus->evidence[v], fresh * EVIDENCE_WEIGHT);
        add_ballot(sums, &consensus->votes[v], p->damping);

        nci_ballot votes = nci_ballot_blank(consensus->none);
        offer_sums(consensus, sums, &consensus->votes[v], &votes);
        if (consensus->none <= NCI_BALLOT_SIZE * (end - begin + 1)) {
            for (uint32_t c = 0; c < consensus->none; c++)
                offer_sum(consensus, sums, c, &votes);
        } else {
            offer_sums(consensus, sums, &consensus->evidence[v], &votes);
            for (uint64_t arc = begin; arc < end; arc++)
                offer_sums(consensus, sums, &shares[targets[arc]], &votes);
        }
        changed += votes.classes[0] != shares[v].classes[0];
        consensus->votes[v] = votes;
    }
    p->changed += changed;
    return NETCENTRAL_OK;
}

static netcentral_status run_round(netcentral_context *ctx, nci_consensus *consensus,
                                   const nci_rows *rows, voting *p) {
    NCI_TRY(nci_layout_fetch(ctx, consensus->layout, consensus->shares, sizeof *consensus->shares));
    NCI_TRY(nci_rows_sweep(ctx, rows, NULL, count_votes, p));
    uint64_t changed = p->changed;
    NCI_TRY(nci_layout_count(ctx, consensus->layout, &changed));
    p->changed = changed;
    nci_consensus_pin(consensus, consensus->votes);
    if (consensus->priors)
        NCI_TRY(nci_consensus_fit(ctx, consensus, consensus->votes, SHARPNESS, 4));
    return nci_consensus_sharpen(ctx, consensus);
}

static netcentral_status run_rounds(netcentral_context *ctx, nci_consensus *consensus,
                                    const nci_rows *rows, voting *p) {
    for (int round = 0; round < ROUNDS; round++) {
        p->damping = round ? DAMPING : 0;
        p->changed = 0;
        NCI_TRY(netcentral_context_poll(ctx, "voting", round, ROUNDS));
        NCI_TRY(run_round(ctx, consensus, rows, p));
        if (round > 1 && p->changed < consensus->layout->total / SETTLED_ONE_IN)
            break;
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_consensus_vote(netcentral_context *ctx, nci_consensus *consensus,
                                     const nci_rows *rows) {
    voting p = {.consensus = consensus, .sums_size = (consensus->none / 32 + 2) * (size_t)32};
    p.class_sums = NCI_NEW(ctx, float, nci_workers(ctx, rows->block_count) * p.sums_size);
    netcentral_status status =
        p.class_sums ? run_rounds(ctx, consensus, rows, &p) : NETCENTRAL_ERROR_MEMORY;
    nci_free(p.class_sums);
    return status;
}
