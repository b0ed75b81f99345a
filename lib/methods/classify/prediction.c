#include "methods/classify/prediction.h"

#include "base/memory.h"
#include "methods/classify/consensus.h"

#include <math.h>
#include <string.h>

/* The MBO step (Merriman, Bence and Osher): diffuse the classes, then threshold at their sizes. */
enum { MBO_ROUNDS = 8 };
static const double MBO_ALPHA = 0.95, MBO_TOLERANCE = 1e-3;

void nci_prediction_free(nci_prediction *prediction) {
    nci_free(prediction->classes);
    nci_free(prediction->confidence);
    nci_free(prediction->shares);
    nci_free(prediction->ranked);
    nci_free(prediction->probabilities);
    *prediction = (nci_prediction){0};
}

uint32_t nci_prediction_rank(const nci_prediction *prediction, size_t v, uint32_t class_index) {
    const uint32_t *ranked = prediction->ranked + v * NCI_RANKS, own = prediction->classes[v];
    uint32_t rank = class_index != own;
    for (size_t i = 0; rank > 0 && rank < NCI_RANKS && ranked[i] != class_index; i++)
        rank += ranked[i] != own;
    return rank;
}

/* Whether a node's scores are shares of a whole, of which it simply takes the largest. */
static bool is_plain(const nci_training *training) {
    return !training->setting.balance && training->setting.alpha < 1;
}

size_t nci_prediction_depth(const nci_training *training) {
    if (training->setting.balance || training->setting.consensus)
        return NCI_MIN(training->class_count, NCI_MOST_TOP_CLASSES);
    return training->ranked ? NCI_RANKS : is_plain(training) ? 1 : 2;
}

/* How far each top class is above the node's mean score, times its weight. Centring at the node
 * works at any distance from the labels. Returns the length of that vector over all classes. */
static double centre(const nci_training *training, const nci_top_classes *top, size_t v,
                     double *centred) {
    const nci_score_summary *summary = &top->summaries[v];
    size_t held = nci_top_classes_held(top, v), at = v * top->depth;
    double mean = summary->total / summary->offered, rest = 0, square = 0;
    double unit = training->setting.alpha < 1 && summary->total > 0 ? summary->total : 1;
    for (size_t i = 0; i < held; i++) {
        double lead = (top->values[at + i] - mean) / unit;
        rest -= lead;
        centred[i] = lead * training->class_weights[top->classes[at + i]];
        square += centred[i] * centred[i];
    }
    if (summary->offered > held)
        square += rest * rest / (double)(summary->offered - held);
    return sqrt(square);
}

typedef struct predictor {
    const nci_training *training;
    const nci_top_classes *top;
    nci_prediction *prediction;
    nci_consensus consensus;
    bool diffused; /* the top classes come from the MBO step */
} predictor;

/* Classes that did not reach a node fill its list, so that every rank has one. */
static void keep_ranked(void *job, size_t first, size_t end) {
    const predictor *p = job;
    const nci_top_classes *top = p->top;
    for (size_t v = first; v < end; v++) {
        uint32_t *ranked = p->prediction->ranked + v * NCI_RANKS;
        size_t count = NCI_MIN(nci_top_classes_held(top, v), NCI_RANKS);
        memcpy(ranked, top->classes + v * top->depth, count * sizeof *ranked);
        for (uint32_t c = 0; count < NCI_RANKS; c++) {
            size_t at = 0;
            while (at < count && ranked[at] != c)
                at++;
            if (at == count)
                ranked[count++] = c;
        }
    }
}

static size_t count_faint(const nci_top_classes *top) {
    double sum = 0;
    size_t faint = 0;
    for (size_t v = 0; v < top->node_count; v++)
        sum += top->summaries[v].total;
    for (size_t v = 0; v < top->node_count; v++)
        faint += top->summaries[v].offered > 0 &&
                 top->summaries[v].total < sum / (double)top->node_count / 100;
    return faint;
}

/* Until scale_margins, the confidence of a method that is not plain holds the winner's margin. */
static void choose_classes(void *job, size_t first, size_t end) {
    const predictor *p = job;
    const nci_top_classes *top = p->top;
    for (size_t v = first; v < end; v++) {
        size_t held = nci_top_classes_held(top, v), at = v * top->depth, best = 0;
        double confidence = 0, centred[NCI_MOST_TOP_CLASSES], second = -INFINITY;
        if (held && is_plain(p->training)) {
            confidence = fmin(fmax(top->values[at] / top->summaries[v].total, 0), 1);
        } else if (held) {
            centre(p->training, top, v, centred);
            for (size_t i = 1; i < held; i++) {
                second = fmax(second, fmin(centred[i], centred[best]));
                best = centred[i] > centred[best] ? i : best;
            }
            confidence = centred[best] - second;
        }
        p->prediction->classes[v] = held ? top->classes[at + best] : p->training->class_count;
        p->prediction->confidence[v] = (float)confidence;
    }
}

/* Maps margins to [1/2, 1], a typical one to 3/4. They span orders of magnitude, so typical means
 * the geometric mean; a sample gives it well enough. */
static netcentral_status scale_margins(netcentral_context *ctx, const nci_layout *layout,
                                       nci_prediction *prediction) {
    float *margins = prediction->confidence;
    size_t stride = (layout->total >> 15) | 1;
    double sums[2] = {0}; /* of the logarithms, and their number */
    for (size_t v = (stride - layout->first % stride) % stride; v < prediction->node_count;
         v += stride)
        if (margins[v] > 0 && isfinite(margins[v]))
            sums[0] += log((double)margins[v]), sums[1]++;
    NCI_TRY(nci_layout_sum(ctx, layout, sums, 2));
    float typical = sums[1] > 0 ? fmaxf((float)exp(sums[0] / sums[1]), 1e-37F) : 1;
    for (size_t v = 0; v < prediction->node_count; v++)
        if (prediction->classes[v] != prediction->class_count)
            margins[v] = 1 - 0.5F * typical / (margins[v] + typical);
    return NETCENTRAL_OK;
}

static netcentral_status take_best(netcentral_context *ctx, const nci_layout *layout,
                                   const nci_training *training, const nci_top_classes *top,
                                   nci_prediction *prediction) {
    size_t places = layout->places;
    *prediction = (nci_prediction){.node_count = top->node_count,
                                   .class_count = training->class_count,
                                   .classes = NCI_NEW_RAW(ctx, uint32_t, places),
                                   .confidence = NCI_NEW_RAW(ctx, float, top->node_count)};
    if (!prediction->classes || !prediction->confidence)
        return NETCENTRAL_ERROR_MEMORY;
    predictor p = {.training = training, .top = top, .prediction = prediction};
    NCI_TRY(nci_each_span(ctx, top->node_count, choose_classes, &p));
    if (training->ranked) {
        prediction->ranked = NCI_NEW_RAW(ctx, uint32_t, (uint64_t)top->node_count * NCI_RANKS);
        if (!prediction->ranked)
            return NETCENTRAL_ERROR_MEMORY;
        NCI_TRY(nci_each_span(ctx, top->node_count, keep_ranked, &p));
        prediction->faint = training->setting.alpha < 1 ? count_faint(top) : 0;
    }
    return is_plain(training) ? NETCENTRAL_OK : scale_margins(ctx, layout, prediction);
}

void nci_prediction_keep_labels(nci_prediction *prediction, const nci_label *labels, size_t count,
                                bool all) {
    for (const nci_label *label = labels; label < labels + count; label++)
        if (label->node < prediction->node_count &&
            (all || prediction->classes[label->node] == prediction->class_count)) {
            prediction->classes[label->node] = label->class_index;
            prediction->confidence[label->node] = 1;
        }
}

/* Offers each node that has a score the classes that it lacks, at 0. */
static void pad(const nci_top_classes *top, size_t v, uint32_t class_count) {
    for (uint32_t c = 0; c < class_count && top->summaries[v].offered < top->depth; c++)
        nci_top_classes_add(top, v, c, 0);
    top->summaries[v].offered = class_count;
}

netcentral_status nci_predict_reached(netcentral_context *ctx, const nci_training *training,
                                      const nci_top_classes *top, nci_prediction *prediction) {
    for (size_t v = 0; v < top->node_count; v++)
        if (top->summaries[v].offered > 0)
            pad(top, v, training->class_count);
    nci_layout layout = nci_layout_whole(top->node_count);
    NCI_TRY(take_best(ctx, &layout, training, top, prediction));
    nci_prediction_keep_labels(prediction, training->labels, training->count,
                               training->setting.balance);
    return NETCENTRAL_OK;
}

/* Ballots from the top classes. Scores are scaled to length 1 at each node, so that far and near
 * nodes count equally, and shifted so that every class on a ballot has more than those that are
 * not. */
static void make_ballots(void *job, size_t first, size_t end) {
    const predictor *p = job;
    const nci_consensus *consensus = &p->consensus;
    for (size_t v = first; v < end; v++) {
        size_t held = nci_top_classes_held(p->top, v), at = v * p->top->depth;
        double centred[NCI_MOST_TOP_CLASSES];
        double length = held && !p->diffused ? centre(p->training, p->top, v, centred) : 0;
        nci_ballot ballot = nci_ballot_blank(consensus->none);
        for (size_t i = 0; i < held; i++) {
            double value = p->diffused  ? p->top->values[at + i]
                           : length > 0 ? centred[i] / length
                                        : 0;
            nci_ballot_offer(&ballot, consensus->none, consensus->bias, p->top->classes[at + i],
                             (float)value);
        }
        size_t used = NCI_MIN(held, NCI_BALLOT_SIZE);
        float least = INFINITY;
        for (size_t i = 0; i < used; i++)
            least = fminf(least, ballot.values[i]);
        for (size_t i = 0; i < used; i++)
            ballot.values[i] += 1e-3F - least;
        consensus->evidence[v] = ballot;
    }
}

/* Makes the evidence, and with priors fits the bias to it. A new bias may change which classes make
 * the ballots, so the two alternate. */
static netcentral_status gather_evidence(netcentral_context *ctx, predictor *p) {
    nci_consensus *consensus = &p->consensus;
    consensus->evidence = NCI_NEW_RAW(ctx, nci_ballot, consensus->node_count);
    if (!consensus->evidence)
        return NETCENTRAL_ERROR_MEMORY;
    for (int turn = 0; turn < (consensus->priors ? 2 : 1); turn++) {
        NCI_TRY(nci_each_span(ctx, consensus->node_count, make_ballots, p));
        nci_consensus_pin(consensus, consensus->evidence);
        if (consensus->priors)
            NCI_TRY(nci_consensus_fit(ctx, consensus, consensus->evidence, turn ? 30 : 10, 12));
    }
    return NETCENTRAL_OK;
}

/* Sets the classes from the evidence, and returns how many changed. */
static size_t threshold(const predictor *p) {
    const nci_consensus *consensus = &p->consensus;
    size_t changed = 0;
    for (size_t v = 0; v < consensus->node_count; v++) {
        nci_ballot shares =
            nci_ballot_softmax(&consensus->evidence[v], consensus->none, consensus->bias, 1);
        changed += p->prediction->classes[v] != shares.classes[0];
        p->prediction->classes[v] = shares.classes[0];
    }
    return changed;
}

static netcentral_status run_mbo(netcentral_context *ctx, nci_propagator *propagator, predictor *p,
                                 nci_top_classes *top) {
    nci_consensus *consensus = &p->consensus;
    const nci_solve_limits limits = {.tolerance = MBO_TOLERANCE, .stage = "keeping to the priors"};
    for (int round = 0; round < MBO_ROUNDS; round++) {
        uint64_t changed = threshold(p);
        NCI_TRY(nci_layout_count(ctx, &propagator->system.layout, &changed));
        if (changed <= propagator->system.layout.total / 1000 && round > 0)
            break;
        nci_free(consensus->evidence);
        consensus->evidence = NULL;
        nci_top_classes_free(top);
        nci_outcome linear = propagator->outcome;
        NCI_TRY(nci_propagate_classes(ctx, propagator, p->training, p->prediction->classes,
                                      MBO_ALPHA, &limits, top));
        linear.passes = propagator->outcome.passes;
        propagator->outcome = linear;
        if (!p->diffused)
            memset(consensus->bias, 0, consensus->none * sizeof *consensus->bias);
        p->diffused = true;
        NCI_TRY(gather_evidence(ctx, p));
    }
    return NETCENTRAL_OK;
}

/* Confidence is the winner's lead in the votes, times how clearly the linear step agrees. */
static void read_shares(void *job, size_t first, size_t end) {
    const predictor *p = job;
    const nci_consensus *consensus = &p->consensus;
    nci_prediction *prediction = p->prediction;
    for (size_t v = first; v < end; v++) {
        nci_ballot votes = nci_ballot_blank(consensus->none);
        for (size_t i = 0; i < NCI_BALLOT_SIZE && consensus->votes[v].classes[i] != consensus->none;
             i++)
            nci_ballot_offer(&votes, consensus->none, consensus->bias,
                             consensus->votes[v].classes[i], consensus->votes[v].values[i]);
        float lead = votes.values[0] + consensus->bias[votes.classes[0]] - votes.values[1] -
                     consensus->bias[votes.classes[1]];
        float linear = prediction->confidence[v];
        bool agrees = prediction->classes[v] == votes.classes[0];
        prediction->classes[v] = votes.classes[0];
        if (votes.classes[1] != consensus->none)
            prediction->confidence[v] = fminf(fmaxf(lead, 0), 1) * (agrees ? linear : 0.5F);
    }
}

static netcentral_status refine(netcentral_context *ctx, nci_propagator *propagator, predictor *p,
                                nci_top_classes *top) {
    nci_consensus *consensus = &p->consensus;
    size_t n = consensus->node_count;
    NCI_TRY(gather_evidence(ctx, p));
    if (consensus->priors)
        NCI_TRY(run_mbo(ctx, propagator, p, top));
    nci_top_classes_free(top);

    consensus->votes = NCI_NEW_RAW(ctx, nci_ballot, n);
    consensus->shares = NCI_NEW_RAW(ctx, nci_ballot, propagator->system.layout.places);
    if (!consensus->votes || !consensus->shares)
        return NETCENTRAL_ERROR_MEMORY;
    memcpy(consensus->votes, consensus->evidence, n * sizeof *consensus->votes);
    NCI_TRY(nci_consensus_sharpen(ctx, consensus));
    if (p->training->setting.consensus)
        NCI_TRY(nci_consensus_vote(ctx, consensus, propagator->system.rows));
    if (consensus->priors) {
        /* So far shares met the priors; whole nodes must. */
        NCI_TRY(nci_consensus_fit(ctx, consensus, consensus->votes, 30, 15));
        NCI_TRY(nci_consensus_fit(ctx, consensus, consensus->votes, 100, 25));
        NCI_TRY(nci_consensus_sharpen(ctx, consensus));
    }
    NCI_TRY(nci_each_span(ctx, n, read_shares, p));
    p->prediction->shares = consensus->shares;
    consensus->shares = NULL;
    return NETCENTRAL_OK;
}

netcentral_status nci_predict(netcentral_context *ctx, nci_propagator *propagator,
                              const nci_training *training, const double *priors,
                              const nci_solve_limits *limits, nci_prediction *prediction) {
    size_t depth = priors ? NCI_MIN(training->class_count, NCI_MOST_TOP_CLASSES)
                          : nci_prediction_depth(training);
    bool refined = priors || training->setting.consensus;
    nci_top_classes top;
    *prediction = (nci_prediction){0};
    netcentral_status status = nci_propagate_labels(ctx, propagator, training, limits, depth, &top);
    if (status == NETCENTRAL_OK || status == NETCENTRAL_CANCELLED) {
        netcentral_status judged =
            take_best(ctx, &propagator->system.layout, training, &top, prediction);
        status = judged == NETCENTRAL_OK ? status : judged;
    }
    if (status == NETCENTRAL_OK && refined) {
        predictor p = {training, &top, prediction,
                       .consensus = {training, &propagator->system.layout, top.node_count,
                                     training->class_count, priors,
                                     .bias = NCI_NEW(ctx, float, training->class_count + 1)}};
        status = p.consensus.bias ? refine(ctx, propagator, &p, &top) : NETCENTRAL_ERROR_MEMORY;
        nci_free(p.consensus.bias);
        nci_free(p.consensus.evidence);
        nci_free(p.consensus.votes);
        nci_free(p.consensus.shares);
    }
    nci_top_classes_free(&top);
    if (status == NETCENTRAL_OK || status == NETCENTRAL_CANCELLED)
        nci_prediction_keep_labels(prediction, training->labels, training->count,
                                   refined || training->setting.balance);
    return status;
}
