/* One step of each kind of walk, written once for rows from anywhere.
 *
 * A step has three parts: choose, follow, accept. A driver runs each part for many walks before the
 * next, and in between fetches what that will need: by prefetch, or by one batched request. */
#ifndef NCI_WALK_STEP_H
#define NCI_WALK_STEP_H

#include "base/random.h"
#include "methods/walk/alias.h"

/* In the order of the option "kind". */
typedef enum nci_walk_kind {
    NCI_WALK_SIMPLE,
    NCI_WALK_JUMPS,
    NCI_WALK_METROPOLIS,
    NCI_WALK_NON_BACKTRACKING,
    NCI_WALK_RESTART
} nci_walk_kind;

typedef struct nci_walk_rule {
    nci_walk_kind kind;
    bool weighted;
    double alpha, damping;
    const uint64_t *starts; /* where walks begin and restart; uniform if there are none */
    size_t start_count;
} nci_walk_rule;

typedef struct nci_walk {
    nci_random random;
    uint64_t node, previous; /* ids */
    bool placed;             /* it has a node */
    bool has_previous;       /* its last step followed an edge */
} nci_walk;

typedef struct nci_walk_row {
    const uint32_t *targets;
    uint64_t degree;
    double strength;       /* the sum of weights, or the degree */
    const double *weights; /* these two only if the rule is weighted */
    const nci_alias *alias;
} nci_walk_row;

/* What nci_step_choose returns in place of a position in the row. */
#define NCI_STEP_JUMP UINT64_MAX
#define NCI_STEP_RESTART (UINT64_MAX - 1)

enum { NCI_REDRAWS = 8 };

NCI_ALWAYS_INLINE uint64_t nci_step_choose(const nci_walk_rule *rule, const nci_walk_row *row,
                                           nci_random *random) {
    if (rule->kind == NCI_WALK_JUMPS &&
        nci_random_unit(random) * (row->strength + rule->alpha) < rule->alpha)
        return NCI_STEP_JUMP;
    if (rule->kind == NCI_WALK_RESTART && nci_random_unit(random) >= rule->damping)
        return NCI_STEP_RESTART;
    if (rule->weighted ? !(row->strength > 0) : row->degree == 0)
        return NCI_STEP_RESTART;
    return nci_random_below(random, row->degree);
}

NCI_ALWAYS_INLINE uint32_t nci_step_target(const nci_walk_rule *rule, const nci_walk_row *row,
                                           uint64_t position, nci_random *random) {
    if (rule->weighted && (uint32_t)nci_random_bits(random) >= row->alias[position].keep)
        position = row->alias[position].other;
    return row->targets[position];
}

/* A draw among the targets other than `banned`, in O(degree); `banned` if there is none. */
static inline uint32_t nci_step_draw_other(const nci_walk_row *row, bool weighted, uint32_t banned,
                                           nci_random *random) {
    uint32_t drawn = banned;
    double sum = 0;
    for (uint64_t i = 0; i < row->degree; i++) {
        double weight = row->targets[i] == banned ? 0 : weighted ? row->weights[i] : 1;
        sum += weight;
        if (weight > 0 && nci_random_unit(random) * sum <= weight)
            drawn = row->targets[i];
    }
    return drawn;
}

/* The target that a chosen position leads to. `previous` is numbered like the targets, or is
 * UINT32_MAX. */
NCI_ALWAYS_INLINE uint32_t nci_step_follow(const nci_walk_rule *rule, const nci_walk_row *row,
                                           uint64_t position, uint32_t previous,
                                           nci_random *random) {
    uint32_t target = nci_step_target(rule, row, position, random);
    if (rule->kind != NCI_WALK_NON_BACKTRACKING || row->degree == 1)
        return target;
    for (int redraws = 0; target == previous && redraws < NCI_REDRAWS; redraws++)
        target = nci_step_target(rule, row, nci_random_below(random, row->degree), random);
    return target == previous ? nci_step_draw_other(row, rule->weighted, previous, random) : target;
}

/* Metropolis-Hastings only: whether to move between nodes of these strengths. */
NCI_ALWAYS_INLINE bool nci_step_accept(double from, double to, nci_random *random) {
    return nci_random_unit(random) * to <= from;
}

static inline bool nci_step_goes_to_start(const nci_walk_rule *rule, uint64_t choice) {
    return choice == NCI_STEP_RESTART && rule->start_count > 0;
}

#endif
