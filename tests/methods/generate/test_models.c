/* Each model's defining statistics. Unless a test says otherwise, a count may be four standard
 * deviations from its expectation. */
#include "storage/parts.h"
#include "support/support.h"

#include <netcentral/generate.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const nci_parts *generate(const char *model, const char *settings) {
    netcentral_graph *graph = NULL;
    OK(netcentral_graph_generate(ctx, model, options("%s", settings), &graph));
    const nci_parts *parts = nci_graph_parts(keep_graph(graph));
    ck_assert_uint_eq(parts->facts.self_loops, 0);
    return parts;
}

static uint64_t degree(const nci_parts *graph, uint64_t node, int direction) {
    if (direction == NETCENTRAL_IN)
        return graph->in_degrees[node];
    return graph->out.offsets[node + 1] - graph->out.offsets[node];
}

static double count_at_least(const nci_parts *graph, int direction, uint64_t least) {
    double count = 0;
    for (uint64_t v = 0; v < graph->out.node_count; v++)
        count += degree(graph, v, direction) >= least;
    return count;
}

static int class_of(const nci_parts *graph, uint64_t node) {
    size_t length = 0;
    return *nci_texts_get(&graph->attributes[0].values, node, &length) - '0';
}

typedef struct blocks {
    double sizes[10], arcs[10][10], between;
} blocks;

static blocks count_blocks(const nci_parts *graph) {
    ck_assert_str_eq(graph->attributes[0].key, "class");
    blocks counts = {0};
    for (uint64_t v = 0; v < graph->out.node_count; v++) {
        counts.sizes[class_of(graph, v)]++;
        for (uint64_t a = graph->out.offsets[v]; a < graph->out.offsets[v + 1]; a++) {
            counts.arcs[class_of(graph, v)][class_of(graph, graph->out.targets[a])]++;
            counts.between += class_of(graph, v) != class_of(graph, graph->out.targets[a]);
        }
    }
    return counts;
}

#define ASSERT_BINOMIAL(count, trials, p)                                                          \
    ck_assert_double_eq_tol(count, (trials) * (p), 4 * sqrt((trials) * (p) * (1 - (p))) + 1e-9)

/* With attractiveness A = m (1/xi - 1), the share of in-degrees above q is that of those from q on,
 * times xi (q + A) / (1 + xi (q + A)). */
START_TEST(preferential_attachment_has_the_exact_degree_law) {
    double xi = (double[]){0.4, 0.5, 0.2}[_i], m = (double[]){1, 3, 2}[_i], share = 1;
    netcentral_graph *graph = NULL;
    OK(netcentral_graph_generate(ctx, "pa", options("directed=true xi=%g mean_degree=%g", xi, m),
                                 &graph));
    const nci_parts *parts = nci_graph_parts(keep_graph(graph));
    for (uint64_t q = 0; q < 40 && share > 1e-3; q++) {
        double rate = xi * ((double)q + m * (1 / xi - 1));
        share *= rate / (1 + rate);
        ASSERT_BINOMIAL(count_at_least(parts, NETCENTRAL_IN, q + 1), 1e5, share);
    }
}
END_TEST

START_TEST(the_default_attachment_graph_is_a_tree) {
    const nci_parts *graph = generate("preferential-attachment", "");
    ck_assert_uint_eq(graph->out.node_count, 100000);
    ck_assert_uint_eq(graph->facts.edges, 99999);
    size_t orphans = 0;
    for (uint64_t v = 1; v < 100000; v++)
        orphans += graph->out.targets[graph->out.offsets[v]] >= v;
    ck_assert_uint_eq(orphans, 0);
}
END_TEST

/* Of the Pareto degrees from x on, the share 2^(-1/xi) reaches 2x. */
static void check_tail(const nci_parts *graph, int direction, uint64_t x, double xi) {
    ck_assert_double_gt(count_at_least(graph, direction, x), 1000);
    ASSERT_BINOMIAL(count_at_least(graph, direction, 2 * x), count_at_least(graph, direction, x),
                    pow((2 * x - 0.5) / (x - 0.5), -1 / xi));
}

START_TEST(the_configuration_model_has_pareto_degrees) {
    const nci_parts *graph = generate("configuration", "edges=400000 xi=0.5");
    check_tail(graph, NETCENTRAL_OUT, 15, 0.5);
    ck_assert_uint_le(graph->facts.edges, 400000);
    ck_assert_uint_gt(graph->facts.edges, 396000);

    graph = generate("cm", "directed=true mean_degree=8 xi=0.6 out_xi=0.3");
    check_tail(graph, NETCENTRAL_IN, 15, 0.6);
    check_tail(graph, NETCENTRAL_OUT, 15, 0.3);
}
END_TEST

START_TEST(erased_repeats_are_made_up_for) {
    const nci_parts *graph = generate("cm", "nodes=20000 edges=120000 directed=true xi=1");
    ck_assert_uint_gt(graph->facts.repeats, 12000);
    ck_assert_double_eq_tol((double)graph->facts.edges, 120000, 0.02 * 120000);
    ck_assert_str_eq(notices(), "");
    generate("cm", "nodes=1000 edges=5000 xi=4");
    ck_assert_ptr_nonnull(strstr(notices(), "instead of 5000"));
}
END_TEST

START_TEST(stubs_are_paired_uniformly) {
    const nci_parts *graph = generate("cm", "nodes=20000 xi=0 mean_degree=4");
    ck_assert_double_eq(count_at_least(graph, NETCENTRAL_OUT, 5), 0);
    double across = 0;
    for (uint64_t a = 0; a < graph->out.offsets[10000]; a++)
        across += graph->out.targets[a] >= 10000;
    ASSERT_BINOMIAL(across, 40000, 0.5);
}
END_TEST

START_TEST(the_planted_partition_keeps_its_chances) {
    netcentral_graph *graph = NULL;
    OK(netcentral_graph_generate(
        ctx, "sbm", options("class_sizes=300,200 p_in=0.3,0.1 p_out=0.05 directed=%d", _i),
        &graph));
    blocks counts = count_blocks(nci_graph_parts(keep_graph(graph)));
    double per_edge = _i ? 1 : 2;
    ASSERT_BINOMIAL(counts.arcs[0][0] / per_edge, 300 * 299 / per_edge, 0.3);
    ASSERT_BINOMIAL(counts.arcs[1][1] / per_edge, 200 * 199 / per_edge, 0.1);
    ASSERT_BINOMIAL(counts.arcs[0][1], 300 * 200, 0.05);
    ASSERT_BINOMIAL(counts.arcs[1][0], 300 * 200, 0.05);
}
END_TEST

START_TEST(chances_of_0_and_1_are_exact) {
    ck_assert_uint_eq(generate("sbm", "class_sizes=5,7 p_in=1 p_out=0")->facts.edges, 10 + 21);
    ck_assert_uint_eq(generate("sbm", "class_sizes=5,7 p_in=0 p_out=1")->facts.edges, 35);
    ck_assert_uint_eq(generate("sbm", "class_sizes=5,7 p_in=0 p_out=0")->facts.edges, 0);
    ck_assert_double_eq(count_blocks(generate("sbm", "classes=7 xi=0.5 mixing=0")).between, 0);
}
END_TEST

/* Erasing repeats takes about 1% of the edges, nearly all of them within classes. */
START_TEST(mixing_is_the_share_of_edges_between_classes) {
    const char *const settings[] = {
        "nodes=50000 classes=10 mixing=0.3 shuffle=true",
        "nodes=50000 classes=10 mixing=0.3 shuffle=true xi=0.4",
        "nodes=50000 class_sizes=5,3,1,1 mixing=0.3 xi=0.4 directed=true",
    };
    const nci_parts *graph = generate("planted-partition", settings[_i]);
    blocks counts = count_blocks(graph);
    ck_assert_double_eq(counts.sizes[3], 5000);
    ck_assert_double_eq_tol((double)graph->out.arc_count, 500000, 10000);
    ck_assert_double_eq_tol(counts.between / (double)graph->out.arc_count, 0.3, 0.008);
    if (_i == 1)
        check_tail(graph, NETCENTRAL_OUT, 15, 0.4);
}
END_TEST

START_TEST(clustered_attachment_is_that_of_the_thesis) {
    const nci_parts *graph = generate("clustered-preferential-attachment", "");
    blocks counts = count_blocks(graph);
    for (int c = 0; c < 5; c++)
        ck_assert_double_eq(counts.sizes[c], ((double[]){1500, 240, 120, 100, 50}[c]));
    ck_assert_uint_eq(graph->facts.edges + graph->facts.repeats, 2 * (2010 - 5));
    ASSERT_BINOMIAL(counts.between / 2, 4010, 0.02);
}
END_TEST

/* Choice by degree gives P(D >= k) = m (m + 1) / (k (k + 1)). A link that leaves one of three equal
 * classes goes to either other about as often; early luck lasts, hence the wide margin. */
START_TEST(clustered_attachment_prefers_high_degrees) {
    const nci_parts *graph = generate("cpa", "nodes=60000 classes=3 mixing=0.1");
    for (uint64_t k = 3; k < 30; k++)
        ASSERT_BINOMIAL(count_at_least(graph, NETCENTRAL_OUT, k), 60000, 6.0 / (k * (k + 1.0)));
    blocks counts = count_blocks(graph);
    for (int c = 0; c < 3; c++)
        ck_assert_double_eq_tol(counts.arcs[c][(c + 1) % 3], 4000, 400);
}
END_TEST

static double clustering(const nci_csr *rows) {
    double closed = 0, paths = 0;
    for (uint64_t v = 0; v < rows->node_count; v++) {
        for (uint64_t a = rows->offsets[v]; a < rows->offsets[v + 1]; a++) {
            for (uint64_t b = rows->offsets[v]; b < a; b++, paths++) {
                uint32_t u = rows->targets[a];
                for (uint64_t c = rows->offsets[u]; c < rows->offsets[u + 1]; c++)
                    closed += rows->targets[c] == rows->targets[b];
            }
        }
    }
    return closed / paths;
}

/* A triangle of the ring survives with chance (1 - p)^3 (Barrat and Weigt). */
START_TEST(a_small_world_keeps_its_edges_and_most_triangles) {
    double ring = 3.0 * (12 - 2) / (4 * (12 - 1));
    ck_assert_double_eq_tol(clustering(&generate("ws", "rewire=0")->out), ring, 1e-12);
    const nci_parts *graph = generate("watts-strogatz", "");
    ck_assert_uint_eq(graph->facts.edges, 6000);
    ck_assert_double_eq_tol(clustering(&graph->out), ring * pow(0.85, 3), 0.025);
    ck_assert_uint_eq(generate("ws", "nodes=20 rewire=1")->facts.edges, 120);
    ck_assert_uint_eq(generate("ws", "nodes=13 rewire=1")->facts.edges, 78);
}
END_TEST

static bool are_equal(const nci_csr *a, const nci_csr *b) {
    return a->arc_count == b->arc_count &&
           memcmp(a->offsets, b->offsets, (a->node_count + 1) * sizeof *a->offsets) == 0 &&
           memcmp(a->targets, b->targets, a->arc_count * sizeof *a->targets) == 0;
}

static const char *const recipes[][2] = {
    {"pa", ""},           {"cm", "directed=true"},
    {"sbm", "classes=4"}, {"sbm", "classes=4 xi=0.5"},
    {"cpa", ""},          {"ws", ""},
};

static const nci_parts *cook(int recipe, uint32_t threads, const char *more) {
    netcentral_graph *graph = NULL;
    netcentral_context_set_threads(ctx, threads);
    OK(netcentral_graph_generate(
        ctx, recipes[recipe][0],
        options("nodes=20000 edges=140000 %s %s", recipes[recipe][1], more), &graph));
    return nci_graph_parts(keep_graph(graph));
}

START_TEST(the_seed_alone_decides) {
    const nci_csr *first = &cook(_i, 1, "shuffle=true")->out;
    ck_assert(are_equal(first, &cook(_i, 2, "shuffle=true")->out));
    ck_assert(are_equal(first, &cook(_i, 8, "shuffle=true")->out));
    ck_assert(!are_equal(first, &cook(_i, 1, "shuffle=true seed=2")->out));
}
END_TEST

START_TEST(shuffling_only_renumbers) {
    const nci_parts *plain = cook(3, 1, ""), *shuffled = cook(3, 1, "shuffle=true");
    blocks before = count_blocks(plain), after = count_blocks(shuffled);
    ck_assert_mem_eq(&before, &after, sizeof before);
    double stayed = 0;
    for (uint64_t v = 0; v < 20000; v++)
        stayed += class_of(plain, v) == class_of(shuffled, v);
    ASSERT_BINOMIAL(stayed, 20000, 0.25);
}
END_TEST

START_TEST(any_memory_limit_ends_cleanly) {
    netcentral_options *settings = options("nodes=400 shuffle=true %s", recipes[_i][1]);
    uint64_t limit = netcentral_context_memory_used(ctx);
    netcentral_graph *graph = NULL;
    netcentral_status status = NETCENTRAL_ERROR_MEMORY;
    while (status == NETCENTRAL_ERROR_MEMORY) {
        netcentral_context_set_memory_limit(ctx, limit += 512);
        status = netcentral_graph_generate(ctx, recipes[_i][0], settings, &graph);
    }
    OK(status);
    netcentral_graph_free(graph);
    netcentral_context_cancel(ctx);
    FAILS(netcentral_graph_generate(ctx, recipes[_i][0], settings, &graph), NETCENTRAL_CANCELLED,
          "");
}
END_TEST

START_TEST(impossible_wishes_are_refused) {
    static const char *const cases[][3] = {
        {"lattice", "", "watts-strogatz (ws)"},
        {"pa", "rewire=0.1", "does not use `rewire`"},
        {"pa", "xi=1", "`xi` below 1"},
        {"pa", "edges=5 mean_degree=2", "not both"},
        {"pa", "nodes=10 edges=46", "room for only 45 edges"},
        {"cm", "out_xi=0.2", "needs `directed`"},
        {"cm", "classes=2", "does not use `classes`"},
        {"ws", "directed=true", "does not use `directed`"},
        {"ws", "mean_degree=5", "even"},
        {"sbm", "class_sizes=10,x", "`class_sizes`"},
        {"sbm", "class_sizes=1000,1 nodes=20", "class 1 is left empty"},
        {"sbm", "nodes=5 classes=6", "`classes`"},
        {"sbm", "p_in=0.1", "go together"},
        {"sbm", "p_in=0.1,0.2,0.3 p_out=0", "3 values for 2 classes"},
        {"sbm", "p_in=2 p_out=0", "from 0 to 1"},
        {"sbm", "class_sizes=100,4", "class 1 has 4 nodes"},
        {"sbm", "xi=0.5 mixing=0.9", "at most 0.5"},
        {"cpa", "classes=1 mixing=0.5", "at least 2"},
        {"cpa", "nodes=3 classes=3 edges=1", "more `nodes`"},
    };
    netcentral_graph *graph = NULL;
    for (size_t i = 0; i < NCI_LENGTH(cases); i++)
        FAILS(netcentral_graph_generate(ctx, cases[i][0], options("%s", cases[i][1]), &graph),
              NETCENTRAL_ERROR_OPTION, cases[i][2]);
    FAILS(netcentral_graph_generate(ctx, "sbm", options("nodes=4000000000 p_in=0.5 p_out=0.1"),
                                    &graph),
          NETCENTRAL_ERROR_MEMORY, "are available");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, preferential_attachment_has_the_exact_degree_law, 0, 3);
    tcase_add_test(tests, the_default_attachment_graph_is_a_tree);
    tcase_add_test(tests, the_configuration_model_has_pareto_degrees);
    tcase_add_test(tests, erased_repeats_are_made_up_for);
    tcase_add_test(tests, stubs_are_paired_uniformly);
    tcase_add_loop_test(tests, the_planted_partition_keeps_its_chances, 0, 2);
    tcase_add_test(tests, chances_of_0_and_1_are_exact);
    tcase_add_loop_test(tests, mixing_is_the_share_of_edges_between_classes, 0, 3);
    tcase_add_test(tests, clustered_attachment_is_that_of_the_thesis);
    tcase_add_test(tests, clustered_attachment_prefers_high_degrees);
    tcase_add_test(tests, a_small_world_keeps_its_edges_and_most_triangles);
    tcase_add_loop_test(tests, the_seed_alone_decides, 0, NCI_LENGTH(recipes));
    tcase_add_test(tests, shuffling_only_renumbers);
    tcase_add_loop_test(tests, any_memory_limit_ends_cleanly, 0, NCI_LENGTH(recipes));
    tcase_add_test(tests, impossible_wishes_are_refused);
}
