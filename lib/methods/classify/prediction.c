#include "methods/classify/prediction.h"

#include "base/memory.h"
#include "methods/classify/consensus.h"

#include <math.h>
#include <string.h>

/* The MBO step (Merriman, Bence and Osher): diffuse the classes, then threshold at their sizes. */
enum { MBO_ROUNDS = 8 };
static const double MBO_ALPHA = 0.95, MBO_TOLERANCE = 1e-3;

void nci_verdict_free(nci_verdict *verdict) {
    nci_free(verdict->classes);
    nci_free(verdict->confidence);
    nci_free(verdict->shares);
    *verdict = (nci_verdict){0};
}

/* Whether a node's scores are shares of a whole, of which it simply takes the largest. */
static bool is_plain(const nci_seeds *seeds) {
    return !seeds->setting.balance && seeds->setting.alpha < 1;
}

size_t nci_verdict_depth(const nci_seeds *seeds) {
    if (seeds->setting.balance || seeds->setting.consensus)
        return NCI_MIN(seeds->class_count, NCI_MOST_LEADERS);
    return is_plain(seeds) ? 1 : 2;
}

/* How far each leader stands above the node's mean score, with emphasis. Centring at the node
 * works at any distance from the labels. Returns the length of that vector over all classes. */
static double centre(const nci_seeds *seeds, const nci_leaders *leaders, size_t v, double *leads) {
    const nci_standing *standing = &leaders->standings[v];
    size_t held = nci_leaders_held(leaders, v), at = v * leaders->depth;
    double mean = standing->total / standing->offered, rest = 0, square = 0;
    double unit = seeds->setting.alpha < 1 && standing->total > 0 ? standing->total : 1;
    for (size_t i = 0; i < held; i++) {
        double lead = (leaders->values[at + i] - mean) / unit;
        rest -= lead;
        leads[i] = lead * seeds->emphasis[leaders->classes[at + i]];
        square += leads[i] * leads[i];
    }
    if (standing->offered > held)
        square += rest * rest / (double)(standing->offered - held);
    return sqrt(square);
}

typedef struct hearing {
    const nci_seeds *seeds;
    const nci_leaders *leaders;
    nci_verdict *verdict;
    nci_assembly assembly;
    bool diffused; /* the leaders come from the MBO step */
} hearing;

/* Until scale_margins, the confidence of a method that is not plain holds the winner's margin. */
static void choose_classes(void *job, size_t first, size_t end) {
    const hearing *h = job;
    const nci_leaders *leaders = h->leaders;
    for (size_t v = first; v < end; v++) {
        size_t held = nci_leaders_held(leaders, v), at = v * leaders->depth, best = 0;
        double confidence = 0, leads[NCI_MOST_LEADERS], second = -INFINITY;
        if (held && is_plain(h->seeds)) {
            confidence = fmin(fmax(leaders->values[at] / leaders->standings[v].total, 0), 1);
        } else if (held) {
            centre(h->seeds, leaders, v, leads);
            for (size_t i = 1; i < held; i++) {
                second = fmax(second, fmin(leads[i], leads[best]));
                best = leads[i] > leads[best] ? i : best;
            }
            confidence = leads[best] - second;
        }
        h->verdict->classes[v] = held ? leaders->classes[at + best] : h->seeds->class_count;
        h->verdict->confidence[v] = (float)confidence;
    }
}

/* Maps margins to [1/2, 1], a typical one to 3/4. They span orders of magnitude, so typical means
 * the geometric mean; a sample gives it well enough. */
static netcentral_status scale_margins(netcentral_context *ctx, const nci_layout *layout,
                                       nci_verdict *verdict) {
    float *margins = verdict->confidence;
    size_t stride = (layout->total >> 15) | 1;
    double sums[2] = {0}; /* of the logarithms, and their number */
    for (size_t v = (stride - layout->first % stride) % stride; v < verdict->node_count;
         v += stride)
        if (margins[v] > 0 && isfinite(margins[v]))
            sums[0] += log((double)margins[v]), sums[1]++;
    NCI_TRY(nci_layout_sum(ctx, layout, sums, 2));
    float typical = sums[1] > 0 ? fmaxf((float)exp(sums[0] / sums[1]), 1e-37F) : 1;
    for (size_t v = 0; v < verdict->node_count; v++)
        if (verdict->classes[v] != verdict->class_count)
            margins[v] = 1 - 0.5F * typical / (margins[v] + typical);
    return NETCENTRAL_OK;
}

static netcentral_status take_leaders(netcentral_context *ctx, const nci_layout *layout,
                                      const nci_seeds *seeds, const nci_leaders *leaders,
                                      nci_verdict *verdict) {
    size_t places = layout->places;
    *verdict = (nci_verdict){.node_count = leaders->node_count,
                             .class_count = seeds->class_count,
                             .classes = NCI_NEW_RAW(ctx, uint32_t, places),
                             .confidence = NCI_NEW_RAW(ctx, float, leaders->node_count)};
    if (!verdict->classes || !verdict->confidence)
        return NETCENTRAL_ERROR_MEMORY;
    hearing h = {.seeds = seeds, .leaders = leaders, .verdict = verdict};
    NCI_TRY(nci_each_span(ctx, leaders->node_count, choose_classes, &h));
    return is_plain(seeds) ? NETCENTRAL_OK : scale_margins(ctx, layout, verdict);
}

void nci_verdict_keep_labels(nci_verdict *verdict, const nci_label *labels, size_t count,
                             bool all) {
    for (const nci_label *label = labels; label < labels + count; label++)
        if (label->node < verdict->node_count &&
            (all || verdict->classes[label->node] == verdict->class_count)) {
            verdict->classes[label->node] = label->class_index;
            verdict->confidence[label->node] = 1;
        }
}

/* Offers each node that has a score the classes that it lacks, at 0. */
static void pad(const nci_leaders *leaders, size_t v, uint32_t class_count) {
    for (uint32_t c = 0; c < class_count && leaders->standings[v].offered < leaders->depth; c++)
        nci_leaders_add(leaders, v, c, 0);
    leaders->standings[v].offered = class_count;
}

netcentral_status nci_judge_reached(netcentral_context *ctx, const nci_seeds *seeds,
                                    const nci_leaders *leaders, nci_verdict *verdict) {
    for (size_t v = 0; v < leaders->node_count; v++)
        if (leaders->standings[v].offered > 0)
            pad(leaders, v, seeds->class_count);
    nci_layout layout = nci_layout_whole(leaders->node_count);
    NCI_TRY(take_leaders(ctx, &layout, seeds, leaders, verdict));
    nci_verdict_keep_labels(verdict, seeds->labels, seeds->count, seeds->setting.balance);
    return NETCENTRAL_OK;
}

/* Ballots from leaders. Scores are scaled to length 1 at each node, which gives far and near nodes
 * the same voice, and shifted so that every class on a ballot has more than those that are not. */
static void weigh_evidence(void *job, size_t first, size_t end) {
    const hearing *h = job;
    const nci_assembly *assembly = &h->assembly;
    for (size_t v = first; v < end; v++) {
        size_t held = nci_leaders_held(h->leaders, v), at = v * h->leaders->depth;
        double leads[NCI_MOST_LEADERS];
        double length = held && !h->diffused ? centre(h->seeds, h->leaders, v, leads) : 0;
        nci_ballot ballot = nci_ballot_blank(assembly->none);
        for (size_t i = 0; i < held; i++) {
            double value = h->diffused  ? h->leaders->values[at + i]
                           : length > 0 ? leads[i] / length
                                        : 0;
            nci_ballot_offer(&ballot, assembly->none, assembly->bias, h->leaders->classes[at + i],
                             (float)value);
        }
        size_t used = NCI_MIN(held, NCI_BALLOT_SIZE);
        float least = INFINITY;
        for (size_t i = 0; i < used; i++)
            least = fminf(least, ballot.values[i]);
        for (size_t i = 0; i < used; i++)
            ballot.values[i] += 1e-3F - least;
        assembly->evidence[v] = ballot;
    }
}

/* Makes the evidence, and with priors fits the bias to it. A new bias may change which classes make
 * the ballots, so the two alternate. */
static netcentral_status gather_evidence(netcentral_context *ctx, hearing *h) {
    nci_assembly *assembly = &h->assembly;
    assembly->evidence = NCI_NEW_RAW(ctx, nci_ballot, assembly->node_count);
    if (!assembly->evidence)
        return NETCENTRAL_ERROR_MEMORY;
    for (int turn = 0; turn < (assembly->priors ? 2 : 1); turn++) {
        NCI_TRY(nci_each_span(ctx, assembly->node_count, weigh_evidence, h));
        nci_assembly_pin(assembly, assembly->evidence);
        if (assembly->priors)
            NCI_TRY(nci_assembly_fit(ctx, assembly, assembly->evidence, turn ? 30 : 10, 12));
    }
    return NETCENTRAL_OK;
}

/* Sets the classes from the evidence, and returns how many changed. */
static size_t threshold(const hearing *h) {
    const nci_assembly *assembly = &h->assembly;
    size_t changed = 0;
    for (size_t v = 0; v < assembly->node_count; v++) {
        nci_ballot shares =
            nci_ballot_sharpen(&assembly->evidence[v], assembly->none, assembly->bias, 1);
        changed += h->verdict->classes[v] != shares.classes[0];
        h->verdict->classes[v] = shares.classes[0];
    }
    return changed;
}

static netcentral_status run_mbo(netcentral_context *ctx, nci_engine *engine, hearing *h,
                                 nci_leaders *leaders) {
    nci_assembly *assembly = &h->assembly;
    const nci_effort effort = {.tolerance = MBO_TOLERANCE, .stage = "keeping to the priors"};
    for (int round = 0; round < MBO_ROUNDS; round++) {
        uint64_t changed = threshold(h);
        NCI_TRY(nci_layout_count(ctx, &engine->system.layout, &changed));
        if (changed <= engine->system.layout.total / 1000 && round > 0)
            break;
        nci_free(assembly->evidence);
        assembly->evidence = NULL;
        nci_leaders_free(leaders);
        nci_outcome linear = engine->outcome;
        NCI_TRY(nci_spread_classes(ctx, engine, h->seeds, h->verdict->classes, MBO_ALPHA, &effort,
                                   leaders));
        linear.passes = engine->outcome.passes;
        engine->outcome = linear;
        if (!h->diffused)
            memset(assembly->bias, 0, assembly->none * sizeof *assembly->bias);
        h->diffused = true;
        NCI_TRY(gather_evidence(ctx, h));
    }
    return NETCENTRAL_OK;
}

/* Confidence is the winner's lead in the votes, times how clearly the linear step agrees. */
static void read_shares(void *job, size_t first, size_t end) {
    const hearing *h = job;
    const nci_assembly *assembly = &h->assembly;
    nci_verdict *verdict = h->verdict;
    for (size_t v = first; v < end; v++) {
        nci_ballot votes = nci_ballot_blank(assembly->none);
        for (size_t i = 0; i < NCI_BALLOT_SIZE && assembly->votes[v].classes[i] != assembly->none;
             i++)
            nci_ballot_offer(&votes, assembly->none, assembly->bias, assembly->votes[v].classes[i],
                             assembly->votes[v].values[i]);
        float lead = votes.values[0] + assembly->bias[votes.classes[0]] - votes.values[1] -
                     assembly->bias[votes.classes[1]];
        float linear = verdict->confidence[v];
        bool agrees = verdict->classes[v] == votes.classes[0];
        verdict->classes[v] = votes.classes[0];
        if (votes.classes[1] != assembly->none)
            verdict->confidence[v] = fminf(fmaxf(lead, 0), 1) * (agrees ? linear : 0.5F);
    }
}

static netcentral_status deliberate(netcentral_context *ctx, nci_engine *engine, hearing *h,
                                    nci_leaders *leaders) {
    nci_assembly *assembly = &h->assembly;
    size_t n = assembly->node_count;
    NCI_TRY(gather_evidence(ctx, h));
    if (assembly->priors)
        NCI_TRY(run_mbo(ctx, engine, h, leaders));
    nci_leaders_free(leaders);

    assembly->votes = NCI_NEW_RAW(ctx, nci_ballot, n);
    assembly->shares = NCI_NEW_RAW(ctx, nci_ballot, engine->system.layout.places);
    if (!assembly->votes || !assembly->shares)
        return NETCENTRAL_ERROR_MEMORY;
    memcpy(assembly->votes, assembly->evidence, n * sizeof *assembly->votes);
    NCI_TRY(nci_assembly_sharpen(ctx, assembly));
    if (h->seeds->setting.consensus)
        NCI_TRY(nci_assembly_vote(ctx, assembly, engine->system.rows));
    if (assembly->priors) {
        /* So far shares met the priors; whole nodes must. */
        NCI_TRY(nci_assembly_fit(ctx, assembly, assembly->votes, 30, 15));
        NCI_TRY(nci_assembly_fit(ctx, assembly, assembly->votes, 100, 25));
        NCI_TRY(nci_assembly_sharpen(ctx, assembly));
    }
    NCI_TRY(nci_each_span(ctx, n, read_shares, h));
    h->verdict->shares = assembly->shares;
    assembly->shares = NULL;
    return NETCENTRAL_OK;
}

netcentral_status nci_judge(netcentral_context *ctx, nci_engine *engine, const nci_seeds *seeds,
                            const double *priors, const nci_effort *effort, nci_verdict *verdict) {
    size_t depth =
        priors ? NCI_MIN(seeds->class_count, NCI_MOST_LEADERS) : nci_verdict_depth(seeds);
    bool refined = priors || seeds->setting.consensus;
    nci_leaders leaders;
    *verdict = (nci_verdict){0};
    netcentral_status status = nci_spread_labels(ctx, engine, seeds, effort, depth, &leaders);
    if (status == NETCENTRAL_OK || status == NETCENTRAL_CANCELLED) {
        netcentral_status judged =
            take_leaders(ctx, &engine->system.layout, seeds, &leaders, verdict);
        status = judged == NETCENTRAL_OK ? status : judged;
    }
    if (status == NETCENTRAL_OK && refined) {
        hearing h = {seeds, &leaders, verdict,
                     .assembly = {seeds, &engine->system.layout, leaders.node_count,
                                  seeds->class_count, priors,
                                  .bias = NCI_NEW(ctx, float, seeds->class_count + 1)}};
        status = h.assembly.bias ? deliberate(ctx, engine, &h, &leaders) : NETCENTRAL_ERROR_MEMORY;
        nci_free(h.assembly.bias);
        nci_free(h.assembly.evidence);
        nci_free(h.assembly.votes);
        nci_free(h.assembly.shares);
    }
    nci_leaders_free(&leaders);
    if (status == NETCENTRAL_OK || status == NETCENTRAL_CANCELLED)
        nci_verdict_keep_labels(verdict, seeds->labels, seeds->count,
                                refined || seeds->setting.balance);
    return status;
}
