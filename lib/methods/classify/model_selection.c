/* With few labels, picking the setting that does best on held-out ones mostly picks noise. So the
 * first candidate, which is good on most graphs, is replaced only by one that beats it on the same
 * labels by a clear margin in a sign test. Where too few labels can be held out for that to happen,
 * modularity decides, again only by a clear margin. */
#include "methods/classify/model_selection.h"

#include "base/memory.h"
#include "base/options.h"
#include "base/parallel.h"
#include "base/random.h"
#include "methods/classify/modularity.h"

#include <stdlib.h>

/* Those most unlike the first come early, because large graphs try only the first few. */
static const nci_setting CANDIDATES[] = {
    {0, 0.99, true, true}, {0, 0.9, false, false}, {0, 0.5, true, true},  {0, 1, true, true},
    {0, 0.9, true, true},  {0.5, 0.9, true, true}, {1, 0.99, true, true}, {0, 0.99, true, false},
};

enum { MOST = NCI_LENGTH(CANDIDATES), FOLDS = 5, FEWEST_HELD = 25, ENOUGH_HELD = 2000 };
static const double CLEAR_DEVIATIONS = 2.5, CLEAR_MODULARITY = 0.05;

/* A class with a label or two is reached only by longer walks. */
enum { SCARCE_PER_CLASS = 3 };
static const double SCARCE_ALPHA = 0.997;

/* A candidate that needs more passes than this is not worth its time. */
static const nci_effort TRIAL = {.tolerance = 1e-4, .max_passes = 600, .stage = "tuning"};

static bool is_same(nci_setting a, nci_setting b) {
    return a.sigma == b.sigma && a.alpha == b.alpha && a.balance == b.balance &&
           a.consensus == b.consensus;
}

/* The candidates, bent to the wish, without repeats. */
static size_t list_candidates(const nci_wish *wish, bool scarce, nci_setting *list) {
    size_t count = 0;
    for (size_t i = 0; i < MOST; i++) {
        nci_setting next = CANDIDATES[i];
        if (next.alpha == 1 && !isnan(wish->sigma))
            continue;
        next.sigma = isnan(wish->sigma) ? next.sigma : wish->sigma;
        next.balance = wish->balance == NCI_AUTO ? next.balance : wish->balance;
        next.consensus = wish->consensus == NCI_AUTO ? next.consensus : wish->consensus;
        if (i == 0 && scarce && next.balance)
            next.alpha = SCARCE_ALPHA;
        /* Unbalanced, long walks hand the whole graph to the class whose labels have most edges. */
        if (i == 0 && next.sigma > 0 && !next.balance)
            next.alpha = 0.9;
        next.alpha = isnan(wish->alpha) ? next.alpha : wish->alpha;
        size_t at = 0;
        while (at < count && !is_same(list[at], next))
            at++;
        if (at == count)
            list[count++] = next;
    }
    return count;
}

nci_choice nci_first_choice(const nci_wish *wish) {
    nci_setting list[MOST];
    size_t count = list_candidates(wish, false, list);
    return (nci_choice){list[0], count == 1 ? "options" : "default", 0, NAN};
}

/* Work is counted in arcs, and a node costs about as much as this many. */
enum { ARCS_PER_NODE = 16, SMALL_WORK = 1000000, MEDIUM_WORK = 10000000 };

/* What tuning may spend. */
typedef struct allowance {
    size_t folds, rivals;
    bool modularity;
} allowance;

/* A candidate's score on held-out labels. Wins and losses are against the first candidate. */
typedef struct record {
    uint64_t held, right, wins, losses;
} record;

typedef struct contest {
    nci_engine *engine;
    const nci_label *labels;
    size_t label_count;
    uint32_t class_count;
    nci_verdict *verdict;

    nci_setting candidates[MOST];
    size_t candidate_count;

    uint8_t *folds; /* by label; FOLDS for a class's only one, which is never held out */
    nci_label *training;
    bool *first_was_right; /* by label */
} contest;

static netcentral_status try_setting(netcentral_context *ctx, contest *c, nci_setting setting,
                                     const nci_label *labels, size_t count) {
    nci_seeds seeds;
    nci_verdict_free(c->verdict);
    c->engine->outcome.converged = true;
    c->engine->whole = false;
    netcentral_status status =
        nci_seeds_init(ctx, &seeds, &c->engine->system, labels, count, c->class_count, setting);
    if (status == NETCENTRAL_OK)
        status = nci_judge(ctx, c->engine, &seeds, NULL, &TRIAL, c->verdict);
    c->engine->whole = false;
    nci_seeds_free(&seeds);
    return status;
}

typedef struct lot {
    uint32_t class_index, label;
    uint64_t draw;
} lot;

static int compare_lots(const void *left, const void *right) {
    const lot *a = left, *b = right;
    if (a->class_index != b->class_index)
        return a->class_index < b->class_index ? -1 : 1;
    return (a->draw > b->draw) - (a->draw < b->draw);
}

/* Deals each class's labels to the folds in turn, and counts those in the first `used` folds. */
static netcentral_status deal(netcentral_context *ctx, contest *c, uint64_t seed, size_t used,
                              uint64_t *held) {
    lot *lots = NCI_NEW_RAW(ctx, lot, c->label_count);
    if (!lots)
        return NETCENTRAL_ERROR_MEMORY;
    for (uint32_t i = 0; i < c->label_count; i++)
        lots[i] =
            (lot){c->labels[i].class_index, i, nci_random_stream(seed, c->labels[i].id).state};
    qsort(lots, c->label_count, sizeof *lots, compare_lots);
    *held = 0;
    for (size_t i = 0, dealt = 0; i < c->label_count; i++) {
        bool alone = (i == 0 || lots[i - 1].class_index != lots[i].class_index) &&
                     (i + 1 == c->label_count || lots[i + 1].class_index != lots[i].class_index);
        c->folds[lots[i].label] = alone ? FOLDS : dealt++ % FOLDS;
        *held += c->folds[lots[i].label] < used;
    }
    nci_free(lots);
    return NETCENTRAL_OK;
}

/* How many standard deviations a candidate is ahead of the first. */
static double advantage(uint64_t wins, uint64_t losses) {
    return ((double)wins - (double)losses) / sqrt((double)(wins + losses + 1));
}

/* Classifies from the other folds, and scores this one. */
static netcentral_status run_fold(netcentral_context *ctx, contest *c, size_t candidate,
                                  size_t fold, record *score) {
    size_t kept = 0;
    for (size_t i = 0; i < c->label_count; i++)
        if (c->folds[i] != fold)
            c->training[kept++] = c->labels[i];
    NCI_TRY(try_setting(ctx, c, c->candidates[candidate], c->training, kept));
    double held = 0, rights = 0, wins = 0, losses = 0;
    for (size_t i = 0; i < c->label_count; i++) {
        if (c->folds[i] != fold || c->labels[i].node >= c->verdict->node_count)
            continue;
        bool right = c->verdict->classes[c->labels[i].node] == c->labels[i].class_index;
        if (candidate == 0)
            c->first_was_right[i] = right;
        held++;
        rights += right;
        wins += right && !c->first_was_right[i];
        losses += !right && c->first_was_right[i];
    }
    double sums[] = {held, rights, wins, losses};
    NCI_TRY(nci_layout_sum(ctx, &c->engine->system.layout, sums, NCI_LENGTH(sums)));
    *score = (record){score->held + (uint64_t)sums[0], score->right + (uint64_t)sums[1],
                      score->wins + (uint64_t)sums[2], score->losses + (uint64_t)sums[3]};
    return NETCENTRAL_OK;
}

/* Runs a rival for as long as it can still win. Leaves its score empty unless it does. */
static netcentral_status challenge(netcentral_context *ctx, contest *c, size_t rival, size_t folds,
                                   const record *first, record *score) {
    record so_far = {0};
    for (size_t fold = 0; fold < folds; fold++) {
        uint64_t first_right = so_far.right + so_far.losses - so_far.wins;
        uint64_t left_to_win = (first->held - first->right) - (so_far.held - first_right);
        if (advantage(so_far.wins + left_to_win, so_far.losses) < CLEAR_DEVIATIONS)
            return NETCENTRAL_OK;
        /* One that does not hold half the pace that a win takes will hardly catch up. */
        double pace = CLEAR_DEVIATIONS * sqrt((double)fold / (double)folds);
        if (fold > 1 ? advantage(so_far.wins, so_far.losses) < pace / 2
                     : so_far.wins < so_far.losses)
            return NETCENTRAL_OK;
        NCI_TRY(run_fold(ctx, c, rival, fold, &so_far));
        if (!c->engine->outcome.converged)
            return NETCENTRAL_OK;
    }
    if (advantage(so_far.wins, so_far.losses) >= CLEAR_DEVIATIONS)
        *score = so_far;
    return NETCENTRAL_OK;
}

static netcentral_status choose_by_labels(netcentral_context *ctx, contest *c, allowance most,
                                          nci_choice *choice) {
    record first = {0};
    size_t folds = 0;
    for (; folds < most.folds && first.held < ENOUGH_HELD; folds++)
        NCI_TRY(run_fold(ctx, c, 0, folds, &first));
    uint64_t most_right = first.right;
    for (size_t rival = 1; rival <= most.rivals && rival < c->candidate_count; rival++) {
        record score = {0};
        NCI_TRY(challenge(ctx, c, rival, folds, &first, &score));
        if (score.right > most_right) {
            most_right = score.right;
            choice->setting = c->candidates[rival];
        }
    }
    choice->reason = "held-out labels";
    choice->held_out = first.held;
    choice->held_out_accuracy = (double)most_right / (double)first.held;
    return NETCENTRAL_OK;
}

static netcentral_status measure_modularity(netcentral_context *ctx, contest *c,
                                            nci_setting setting, double *modularity) {
    NCI_TRY(try_setting(ctx, c, setting, c->labels, c->label_count));
    return nci_modularity(ctx, c->engine->system.rows, &c->engine->system.layout,
                          c->verdict->classes, c->class_count, modularity);
}

/* The rival is Poisson learning where the wish allows it: it mends a first choice whose walks are
 * too short for the graph, which is the fault that modularity shows. */
static netcentral_status choose_by_modularity(netcentral_context *ctx, contest *c,
                                              nci_choice *choice) {
    nci_setting rival = c->candidates[1];
    for (size_t k = 2; k < c->candidate_count; k++)
        rival = c->candidates[k].alpha > rival.alpha ? c->candidates[k] : rival;
    double to_beat, modularity;
    NCI_TRY(measure_modularity(ctx, c, c->candidates[0], &to_beat));
    NCI_TRY(measure_modularity(ctx, c, rival, &modularity));
    if (c->engine->outcome.converged && modularity > to_beat + CLEAR_MODULARITY)
        choice->setting = rival;
    choice->reason = "modularity";
    return NETCENTRAL_OK;
}

static netcentral_status count_arcs(netcentral_context *ctx, void *job, const nci_block *block,
                                    size_t worker) {
    (void)ctx, (void)worker;
    *(uint64_t *)job += block->offsets[block->count] - block->offsets[0];
    return NETCENTRAL_OK;
}

/* The dearer a solve, the fewer are spent. */
static netcentral_status find_allowance(netcentral_context *ctx, const nci_engine *engine,
                                        uint32_t class_count, allowance *most) {
    uint64_t work = ARCS_PER_NODE * (uint64_t)engine->system.node_count;
    NCI_TRY(nci_rows_sweep_in_order(ctx, engine->system.rows, NULL, count_arcs, &work));
    NCI_TRY(nci_layout_count(ctx, &engine->system.layout, &work));
    work *= nci_divide_up(class_count, NCI_SOLVE_WIDTH);
    *most = work <= SMALL_WORK    ? (allowance){FOLDS, MOST - 1, true}
            : work <= MEDIUM_WORK ? (allowance){2, 3, false}
                                  : (allowance){1, 2, false};
    return NETCENTRAL_OK;
}

netcentral_status nci_tune(netcentral_context *ctx, nci_engine *engine, const nci_wish *wish,
                           const nci_label *labels, size_t count, uint32_t class_count,
                           nci_choice *choice, nci_verdict *partial) {
    contest c = {engine, labels, count, class_count, .verdict = partial};
    *choice = nci_first_choice(wish);
    bool scarce = count < SCARCE_PER_CLASS * (size_t)class_count;
    c.candidate_count = list_candidates(wish, scarce, c.candidates);
    choice->setting = c.candidates[0];
    if (c.candidate_count == 1 || class_count == 1)
        return NETCENTRAL_OK;

    allowance most;
    NCI_TRY(find_allowance(ctx, engine, class_count, &most));
    c.folds = NCI_NEW_RAW(ctx, uint8_t, count);
    c.training = NCI_NEW_RAW(ctx, nci_label, count);
    c.first_was_right = NCI_NEW(ctx, bool, count);
    uint64_t held = 0;
    netcentral_status status = c.folds && c.training && c.first_was_right
                                   ? deal(ctx, &c, wish->seed, most.folds, &held)
                                   : NETCENTRAL_ERROR_MEMORY;
    if (status == NETCENTRAL_OK && held >= FEWEST_HELD)
        status = choose_by_labels(ctx, &c, most, choice);
    else if (status == NETCENTRAL_OK && most.modularity)
        status = choose_by_modularity(ctx, &c, choice);
    if (status != NETCENTRAL_CANCELLED)
        nci_verdict_free(partial);
    nci_free(c.folds);
    nci_free(c.training);
    nci_free(c.first_was_right);
    return status;
}
