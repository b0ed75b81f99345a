/* Searches of a graph that has no random nodes, from start nodes. */
#include "methods/degree/lists.h"

enum { K = 20, SMALL = 300, LARGE = 40000, LINKS = 6 };

static netcentral_graph *without_random_nodes(netcentral_graph *graph) {
    static mirror access = {.hide_count = true, .hide_random = true};
    return mirror_graph(graph, &access);
}

/* A small community and a large one, with one edge between them if `joined`. In each, a node links
 * to earlier ones and prefers the first, so the large one has the largest degrees. */
static netcentral_graph *two_communities(bool joined) {
    static uint64_t from[(SMALL + LARGE) * LINKS], to[(SMALL + LARGE) * LINKS];
    size_t count = 0;
    for (uint64_t node = 1; node < SMALL + LARGE; node++) {
        uint64_t first = node < SMALL ? 0 : SMALL;
        for (int i = 0; i < LINKS && node > first; i++, count++) {
            double share = fmod((double)(count * count % 1000003) * 0.6180339887, 1);
            from[count] = node;
            to[count] = first + (uint64_t)((double)(node - first) * share * share);
        }
    }
    from[count] = SMALL - 1;
    to[count] = SMALL + LARGE - 1;
    netcentral_graph *graph;
    OK(netcentral_graph_from_edges(ctx, SMALL + LARGE, from, to, NULL, count + joined, NULL,
                                   &graph));
    return keep_graph(graph);
}

START_TEST(a_crawl_that_stays_in_one_community_says_so) {
    netcentral_graph *whole = two_communities(true);
    netcentral_result *top =
        find_top_from(without_random_nodes(whole), (uint64_t[]){5}, 1, NULL, K, 120);
    ck_assert_double_eq(recall_of(top, exact_top(whole, K)), 0);
    ck_assert_str_eq(netcentral_result_text(top, "scope"), "reachable");
    ck_assert_double_eq(netcentral_result_real(top, "recall_low"), 0);
    ck_assert_ptr_nonnull(strstr(notices(), "may not have left one community"));
}
END_TEST

START_TEST(a_crawl_that_keeps_meeting_new_nodes_gives_no_notice) {
    netcentral_graph *whole = two_communities(true);
    netcentral_result *top =
        find_top_from(without_random_nodes(whole), (uint64_t[]){SMALL + 5000}, 1, NULL, K, 300);
    ck_assert_double_gt(netcentral_result_real(top, "recall_low"), 0.3);
    ck_assert_str_eq(notices(), "");
}
END_TEST

START_TEST(a_crawl_finds_the_one_way_out) {
    netcentral_graph *whole = two_communities(true);
    netcentral_result *top =
        find_top_from(without_random_nodes(whole), (uint64_t[]){5}, 1, NULL, K, 1000);
    ck_assert_double_gt(recall_of(top, exact_top(whole, K)), 0.8);
}
END_TEST

START_TEST(every_start_is_explored) {
    netcentral_graph *whole = two_communities(false);
    netcentral_result *top =
        find_top_from(without_random_nodes(whole), (uint64_t[]){5, SMALL + 5000}, 2, NULL, K, 300);
    ck_assert_double_gt(recall_of(top, exact_top(whole, K)), 0.5);
}
END_TEST

START_TEST(a_part_that_was_read_whole_is_sure_of_itself_alone) {
    netcentral_result *top = find_top_from(without_random_nodes(two_communities(false)),
                                           (uint64_t[]){5}, 1, NULL, K, 5000);
    ck_assert_str_eq(netcentral_result_text(top, "stop"), "exhausted");
    ck_assert_str_eq(netcentral_result_text(top, "scope"), "reachable");
    ck_assert_uint_le(netcentral_result_integer(top, "requests"), 2 * (uint64_t)SMALL);
    ck_assert_double_eq(netcentral_result_real(top, "recall_low"), 1);
    for (size_t row = 0; row < K; row++)
        ck_assert_uint_lt(netcentral_result_integers(top, "node")[row], SMALL);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_crawl_that_stays_in_one_community_says_so);
    tcase_add_test(tests, a_crawl_that_keeps_meeting_new_nodes_gives_no_notice);
    tcase_add_test(tests, a_crawl_finds_the_one_way_out);
    tcase_add_test(tests, every_start_is_explored);
    tcase_add_test(tests, a_part_that_was_read_whole_is_sure_of_itself_alone);
}
