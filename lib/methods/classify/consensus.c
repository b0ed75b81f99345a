/* A linear method lets a node next to one label drown out a whole neighbourhood that says
 * otherwise, because scores near a label are so much larger. Voting gives every node one voice:
 * a node's belief is a soft maximum of its neighbours' mean belief plus a little of its own linear
 * evidence. That is mean-field inference in a Potts model. A round is one pass over the edges, at
 * half a cache line per arc for any number of classes. */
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
static const float INERTIA = 0.15F;

void nci_assembly_pin(const nci_assembly *assembly, nci_ballot *ballots) {
    for (size_t i = 0; i < assembly->seeds->count; i++) {
        const nci_label *label = &assembly->seeds->labels[i];
        if (label->node >= assembly->node_count)
            continue;
        nci_ballot *ballot = &ballots[label->node];
        *ballot = nci_ballot_blank(assembly->none);
        ballot->classes[0] = label->class_index, ballot->values[0] = NCI_CERTAIN;
    }
}

/* Sums the sharpened ballots by class, of one node from each stride of a large graph. The slot
 * after the spare one counts those that have a class. */
static void sample_sizes(const nci_assembly *assembly, const nci_ballot *ballots, float sharpness,
                         double *sizes) {
    uint32_t none = assembly->none;
    size_t total = assembly->layout->total;
    size_t stride = total / NCI_MAX(30000, 500 * (size_t)none) + 1;
    size_t own = assembly->layout->first, end = own + assembly->node_count;
    memset(sizes, 0, (none + 2) * sizeof *sizes);
    for (size_t first = own - own % stride; first < end && first + stride <= total;
         first += stride) {
        size_t v = first + nci_multiply_high(nci_mix(first), stride);
        if (v < own || v >= end)
            continue;
        nci_ballot shares = nci_ballot_sharpen(&ballots[v - own], none, assembly->bias, sharpness);
        sizes[none + 1] += shares.classes[0] != none;
        for (size_t i = 0; i < NCI_BALLOT_SIZE; i++)
            sizes[shares.classes[i]] += shares.values[i];
    }
}

/* Sinkhorn's iteration. */
netcentral_status nci_assembly_fit(netcentral_context *ctx, const nci_assembly *assembly,
                                   const nci_ballot *ballots, float sharpness, int steps) {
    uint32_t none = assembly->none;
    double *sizes = NCI_NEW_RAW(ctx, double, none + 2);
    netcentral_status status = sizes ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
    for (; steps > 0 && status == NETCENTRAL_OK; steps--) {
        sample_sizes(assembly, ballots, sharpness, sizes);
        status = nci_layout_sum(ctx, assembly->layout, sizes, none + 2);
        for (uint32_t c = 0; c < none; c++) {
            double excess = log((sizes[c] + 1e-3) / (assembly->priors[c] * sizes[none + 1] + 1e-3));
            assembly->bias[c] -= (float)fmin(fmax(1.5 * excess, -1), 1) / sharpness;
        }
    }
    nci_free(sizes);
    return status;
}

static void sharpen_span(void *job, size_t first, size_t end) {
    const nci_assembly *assembly = job;
    for (size_t v = first; v < end; v++)
        assembly->shares[v] =
            nci_ballot_sharpen(&assembly->votes[v], assembly->none, assembly->bias, SHARPNESS);
}

netcentral_status nci_assembly_sharpen(netcentral_context *ctx, nci_assembly *assembly) {
    return nci_each_span(ctx, assembly->node_count, sharpen_span, assembly);
}

typedef struct poll {
    const nci_assembly *assembly;
    float *tallies; /* per worker, by class; all 0 between nodes */
    size_t tally_size;
    float inertia;
    atomic_size_t changed; /* nodes whose class the round has changed */
} poll;

static inline void add_ballot(float *tally, const nci_ballot *ballot, float weight) {
    for (size_t i = 0; i < NCI_BALLOT_SIZE; i++)
        tally[ballot->classes[i]] += weight * ballot->values[i];
}

/* Offers a class's tally, once, and clears it. */
static inline void draw(const nci_assembly *assembly, float *tally, uint32_t class_index,
                        nci_ballot *votes) {
    if (tally[class_index] > 0)
        nci_ballot_offer(votes, assembly->none, assembly->bias, class_index, tally[class_index]);
    tally[class_index] = 0;
}

static inline void draw_ballot(const nci_assembly *assembly, float *tally, const nci_ballot *ballot,
                               nci_ballot *votes) {
    for (size_t i = 0; i < NCI_BALLOT_SIZE; i++)
        draw(assembly, tally, ballot->classes[i], votes);
}

static netcentral_status count_votes(netcentral_context *ctx, void *job, const nci_block *block,
                                     size_t worker) {
    (void)ctx;
    poll *p = job;
    const nci_assembly *assembly = p->assembly;
    const nci_ballot *shares = assembly->shares;
    const uint32_t *targets = block->targets;
    float *tally = p->tallies + worker * p->tally_size, fresh = 1 - p->inertia;
    uint64_t last = block->offsets[block->count] - 1;
    size_t changed = 0;
    for (size_t i = 0, v = block->first; i < block->count; i++, v++) {
        uint64_t begin = block->offsets[i], end = block->offsets[i + 1];
        double degree = block->weights ? 0 : (double)(end - begin);
        for (uint64_t arc = begin; block->weights && arc < end; arc++)
            degree += block->weights[arc];
        if (degree == 0 || assembly->evidence[v].classes[0] == assembly->none)
            continue;
        double voice = fresh / degree;
        for (uint64_t arc = begin; arc < end; arc++) {
            __builtin_prefetch(&shares[targets[NCI_MIN(arc + ARCS_AHEAD, last)]]);
            add_ballot(tally, &shares[targets[arc]],
                       (float)(block->weights ? voice * block->weights[arc] : voice));
        }
        add_ballot(tally, &assembly->evidence[v], fresh * EVIDENCE_WEIGHT);
        add_ballot(tally, &assembly->votes[v], p->inertia);

        nci_ballot votes = nci_ballot_blank(assembly->none);
        draw_ballot(assembly, tally, &assembly->votes[v], &votes);
        if (assembly->none <= NCI_BALLOT_SIZE * (end - begin + 1)) {
            for (uint32_t c = 0; c < assembly->none; c++)
                draw(assembly, tally, c, &votes);
        } else {
            draw_ballot(assembly, tally, &assembly->evidence[v], &votes);
            for (uint64_t arc = begin; arc < end; arc++)
                draw_ballot(assembly, tally, &shares[targets[arc]], &votes);
        }
        changed += votes.classes[0] != shares[v].classes[0];
        assembly->votes[v] = votes;
    }
    p->changed += changed;
    return NETCENTRAL_OK;
}

static netcentral_status run_round(netcentral_context *ctx, nci_assembly *assembly,
                                   const nci_rows *rows, poll *p) {
    NCI_TRY(nci_layout_fetch(ctx, assembly->layout, assembly->shares, sizeof *assembly->shares));
    NCI_TRY(nci_rows_sweep(ctx, rows, NULL, count_votes, p));
    uint64_t changed = p->changed;
    NCI_TRY(nci_layout_count(ctx, assembly->layout, &changed));
    p->changed = changed;
    nci_assembly_pin(assembly, assembly->votes);
    if (assembly->priors)
        NCI_TRY(nci_assembly_fit(ctx, assembly, assembly->votes, SHARPNESS, 4));
    return nci_assembly_sharpen(ctx, assembly);
}

netcentral_status nci_assembly_vote(netcentral_context *ctx, nci_assembly *assembly,
                                    const nci_rows *rows) {
    poll p = {.assembly = assembly, .tally_size = (assembly->none / 32 + 2) * (size_t)32};
    p.tallies = NCI_NEW(ctx, float, nci_workers(ctx, rows->block_count) * p.tally_size);
    netcentral_status status = p.tallies ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
    for (int round = 0; round < ROUNDS && status == NETCENTRAL_OK; round++) {
        p.inertia = round ? INERTIA : 0;
        p.changed = 0;
        status = netcentral_context_poll(ctx, "voting", round, ROUNDS);
        if (status == NETCENTRAL_OK)
            status = run_round(ctx, assembly, rows, &p);
        if (round > 1 && p.changed < assembly->layout->total / SETTLED_ONE_IN)
            break;
    }
    nci_free(p.tallies);
    return status;
}
