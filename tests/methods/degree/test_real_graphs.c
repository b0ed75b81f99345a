/* Recall on public graphs, with k = 100 and 1,000 requests. */
#include "methods/degree/lists.h"

#include <math.h>

/* The two-stage figures are means of 20 runs of a prototype. With 20 runs here too, the difference
 * has a standard error of about 1.3 points. */
static const struct {
    const char *file, *settings;
    double two_stage, adaptive;
} cases[] = {{"email-Enron.txt.gz", "", 0.918, 0.97},
             {"soc-Slashdot0902.txt.gz", "in_lists=true", 0.77, 0.9},
             {"wiki-Vote.txt.gz", "", 0.975, 0.98},
             {"higgs-mention_network.edgelist.gz", "directed=true", 0.652, 0.69},
             {"pubmed/edges.tsv.gz", "", 0.505, 0.85}};

START_TEST(recall_is_as_measured) {
    netcentral_graph *graph;
    OK(netcentral_graph_open(ctx, data_path(cases[_i].file), options("%s", cases[_i].settings),
                             &graph));
    netcentral_result *truth = exact_top(keep_graph(graph), 100);
    quality two_stage = measure(graph, truth, "method=two-stage", 1000, 20);
    quality adaptive = measure(graph, truth, "", 1000, 20);
    ck_assert_double_eq_tol(two_stage.recall, cases[_i].two_stage, 0.045);
    ck_assert_double_ge(adaptive.recall, cases[_i].adaptive);
    ck_assert_double_lt(fabs(adaptive.bias), 0.06);
    ck_assert_double_ge(adaptive.coverage, 0.69);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, recall_is_as_measured, 0, sizeof cases / sizeof *cases);
}
