#include "support/support.h"

#include "graph/crawl.h"

static const char star[] = "0-1 0-2 0-3 0-4 0-5 0-6 0-7";

static uint32_t meet(nci_crawl *crawl, uint64_t id) {
    uint32_t node;
    OK(nci_crawl_intern(ctx, crawl, id, &node));
    return node;
}

START_TEST(pages_cost_alike_on_every_backend_and_only_once) {
    mirror settings[] = {{0}, {.page_size = 3}, {.page_size = 3, .flags = NETCENTRAL_METERED}};
    netcentral_graph *graph = small_graph(8, star, false);
    nci_crawl crawl;
    OK(nci_crawl_init(ctx, &crawl, _i < 3 ? mirror_graph(graph, &settings[_i]) : graph,
                      &(nci_costs){3, 1}, 2));
    uint32_t hub[] = {meet(&crawl, 0), meet(&crawl, 0)};
    FAILS(nci_crawl_read(ctx, &crawl, hub, 2, NETCENTRAL_OUT, NETCENTRAL_UNLIMITED),
          NETCENTRAL_BUDGET_SPENT, "budget of 2");
    const nci_list *list = nci_crawl_list(&crawl, hub[0], NETCENTRAL_OUT);
    ck_assert(list->length == 6 && !list->complete);
    ck_assert_uint_eq(nci_crawl_degree(&crawl, hub[0], NETCENTRAL_OUT), NCI_UNKNOWN);

    crawl.budget = 100;
    for (int again = 0; again < 2; again++) {
        OK(nci_crawl_read(ctx, &crawl, hub, 2, NETCENTRAL_OUT, NETCENTRAL_UNLIMITED));
        OK(nci_crawl_look_up(ctx, &crawl, hub, 2, NETCENTRAL_IN));
    }
    ck_assert(crawl.spent == 3 && nci_crawl_degree(&crawl, hub[0], NETCENTRAL_OUT) == 7);
    nci_crawl_free(&crawl);
}
END_TEST

START_TEST(look_ups_share_requests) {
    mirror settings[] = {{0}, {.batch_size = 2}, {.batch_size = 3, .flags = NETCENTRAL_METERED}};
    nci_crawl crawl;
    OK(nci_crawl_init(ctx, &crawl, mirror_graph(small_graph(8, star, false), &settings[_i]),
                      &(nci_costs){5000, 3}, 2));
    uint32_t nodes[8];
    for (uint32_t v = 0; v < 8; v++)
        nodes[v] = meet(&crawl, v);
    FAILS(nci_crawl_look_up(ctx, &crawl, nodes, 8, NETCENTRAL_OUT), NETCENTRAL_BUDGET_SPENT, "");
    for (uint32_t v = 0; v < 8; v++)
        ck_assert((nci_crawl_degree(&crawl, nodes[v], NETCENTRAL_OUT) == NCI_UNKNOWN) == (v >= 6));
    nci_crawl_free(&crawl);
}
END_TEST

START_TEST(gone_is_not_degree_zero_and_hints_are_free) {
    mirror settings = {.dead_stride = 2, .hints = true};
    nci_crawl crawl;
    OK(nci_crawl_init(ctx, &crawl, mirror_graph(small_graph(8, star, false), &settings), NULL, 10));
    uint32_t nodes[] = {meet(&crawl, 1), meet(&crawl, 2)};
    OK(nci_crawl_read(ctx, &crawl, nodes, 2, NETCENTRAL_OUT, 1));
    ck_assert(nci_crawl_is_lost(&crawl, nodes[0]) && crawl.gone == 1 && crawl.spent == 2);
    ck_assert_uint_eq(nci_crawl_degree(&crawl, nodes[0], NETCENTRAL_OUT), NCI_UNKNOWN);
    ck_assert_uint_eq(nci_crawl_degree(&crawl, meet(&crawl, 0), NETCENTRAL_IN), 7);
    nci_crawl_free(&crawl);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, pages_cost_alike_on_every_backend_and_only_once, 0, 4);
    tcase_add_loop_test(tests, look_ups_share_requests, 0, 3);
    tcase_add_test(tests, gone_is_not_degree_zero_and_hints_are_free);
}
