/* Each walk against its stationary law, found by power iteration on a dense chain.
 *
 * Many independent walks are each sampled once, long after they have mixed, so the counts are
 * multinomial. Pearson's statistic then has at most 9 degrees of freedom, and exceeds 40 with
 * probability below 1e-5. */
#include "support/support.h"

#include "base/memory.h"
#include "methods/walk/step.h"

#include <math.h>
#include <string.h>

enum { N = 10, WALKS = 20000, ROUNDS = 120, ITERATIONS = 2000 };

static const double chi_square_bound = 40, alpha = 1.5, damping = 0.7;
static const char *const kinds[] = {"simple", "jumps", "metropolis-hastings", "non-backtracking",
                                    "restart"};

/* It has a loop, leaves and a hub; as arcs, it has nodes without out-links. */
static const char edges[] = "0-1:1 0-2:3 0-3:0.5 0-4:2 1-2:1 2-3:2 3-4:1 4-5:3 5-6:1 6-0:2 6-7:0.7 "
                            "2-2:1 8-0:1 5-9:2 1-5:0.4";

typedef struct chain {
    nci_walk_kind kind;
    double weight[N][N], strength[N];
} chain;

static chain make_chain(netcentral_graph *graph, nci_walk_kind kind, bool weighted) {
    chain made = {.kind = kind};
    const nci_csr *csr = &graph->lent[0];
    for (size_t v = 0; v < N; v++)
        for (uint64_t arc = csr->offsets[v]; arc < csr->offsets[v + 1]; arc++)
            made.strength[v] += made.weight[v][csr->targets[arc]] =
                weighted ? csr->weights[arc] : 1;
    return made;
}

/* A state is (previous, node), where previous is N after a jump. Walks restart at node 0. */
static void spread(const chain *c, size_t previous, size_t v, double mass, double next[N + 1][N]) {
    double total = c->strength[v], back = previous < N ? c->weight[v][previous] : 0;
    double jump = c->kind == NCI_WALK_JUMPS ? alpha / (alpha + total) : 0;
    double restart = total == 0 ? 1 - jump : c->kind == NCI_WALK_RESTART ? 1 - damping : 0;
    bool avoids = c->kind == NCI_WALK_NON_BACKTRACKING && back < total;
    next[N][0] += mass * restart;
    for (size_t w = 0; w < N; w++) {
        next[N][w] += mass * jump / N;
        if (c->weight[v][w] == 0 || (avoids && w == previous))
            continue;
        double moved = mass * (1 - jump - restart) * c->weight[v][w] / (total - avoids * back);
        double accepted = c->kind == NCI_WALK_METROPOLIS ? fmin(1, total / c->strength[w]) : 1;
        next[v][w] += moved * accepted;
        next[N][v] += moved * (1 - accepted);
    }
}

static void find_law(const chain *c, double law[N]) {
    double mass[N + 1][N] = {[N][0] = 1};
    for (int i = 0; i < ITERATIONS; i++) {
        double next[N + 1][N] = {{0}};
        for (size_t previous = 0; previous <= N; previous++)
            for (size_t v = 0; v < N; v++)
                spread(c, previous, v, mass[previous][v], next);
        memcpy(mass, next, sizeof mass);
    }
    for (size_t v = 0; v < N; v++) {
        law[v] = 0;
        for (size_t previous = 0; previous <= N; previous++)
            law[v] += mass[previous][v];
    }
}

static double chi_square(netcentral_graph *graph, nci_walk_kind kind, bool weighted,
                         const double law[N]) {
    netcentral_walker *walker;
    uint64_t *nodes = NCI_NEW(ctx, uint64_t, WALKS);
    size_t taken;
    OK(netcentral_walker_new(ctx, graph, &(uint64_t){0}, 1,
                             options("kind=%s walkers=%d use_weights=%d alpha=%g damping=%g",
                                     kinds[kind], WALKS, weighted, alpha, damping),
                             &walker));
    for (int round = 0; round < ROUNDS; round++)
        OK(netcentral_walker_fill(ctx, walker, WALKS, nodes, &taken));
    double visits[N] = {0}, sum = 0;
    for (size_t i = 0; i < WALKS; i++)
        visits[nodes[i]]++;
    for (size_t v = 0; v < N; v++)
        sum += pow(visits[v] - WALKS * law[v], 2) / fmax(WALKS * law[v], 1e-9);
    netcentral_walker_free(walker);
    nci_free(nodes);
    return sum;
}

START_TEST(visits_follow_the_stationary_law) {
    nci_walk_kind kind = (nci_walk_kind)(_i % 5);
    bool weighted = _i / 5 % 2, directed = _i / 10 && kind != NCI_WALK_METROPOLIS;
    netcentral_graph *graph = small_graph(N, edges, directed);
    chain c = make_chain(graph, kind, weighted);
    double law[N];
    find_law(&c, law);
    ck_assert_double_lt(chi_square(graph, kind, weighted, law), chi_square_bound);
}
END_TEST

START_TEST(the_laws_are_those_of_the_textbook) {
    nci_walk_kind kind = (nci_walk_kind)_i;
    chain c = make_chain(small_graph(N, edges, false), kind, true);
    double law[N], shift = kind == NCI_WALK_JUMPS ? alpha : 0, total = 0;
    find_law(&c, law);
    for (size_t v = 0; v < N; v++)
        total += c.strength[v] + shift;
    for (size_t v = 0; v < N; v++)
        ck_assert_double_eq_tol(
            law[v], kind == NCI_WALK_METROPOLIS ? 1.0 / N : (c.strength[v] + shift) / total, 1e-9);
}
END_TEST

START_TEST(alias_tables_give_each_arc_its_share) {
    enum { COUNT = 200 };
    double weights[COUNT], share[COUNT] = {0};
    nci_alias table[COUNT];
    nci_random random = nci_random_stream(_i, 0);
    for (size_t i = 0; i < COUNT; i++)
        weights[i] = i % 7 == 3 ? 0 : pow(nci_random_unit(&random), _i - 3);
    double sum = nci_alias_build(weights, COUNT, table);
    for (size_t i = 0; i < COUNT; i++) {
        share[i] += table[i].keep * 0x1p-32 / COUNT;
        share[table[i].other] += (1 - table[i].keep * 0x1p-32) / COUNT;
    }
    for (size_t i = 0; i < COUNT; i++)
        ck_assert(weights[i] > 0 ? fabs(share[i] - weights[i] / sum) < 1e-9 : share[i] == 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, visits_follow_the_stationary_law, 0, 20);
    tcase_add_loop_test(tests, the_laws_are_those_of_the_textbook, 0, 3);
    tcase_add_loop_test(tests, alias_tables_give_each_arc_its_share, 0, 12);
}
