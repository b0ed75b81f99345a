/* NULL and out-of-range arguments to the functions that no scenario can try them on: those that
 * return no status or take no context. */
#include "faults/inject.h"
#include "support/support.h"

#include <math.h>

#define REFUSED(call) ck_assert_int_eq(call, NETCENTRAL_ERROR_ARGUMENT)

START_TEST(a_context_may_be_missing) {
    REFUSED(netcentral_context_new(NULL));
    REFUSED(netcentral_context_poll(NULL, "stage", 0, 0));
    ck_assert_int_eq(netcentral_context_fail(NULL, NETCENTRAL_ERROR_IO, "x"), NETCENTRAL_ERROR_IO);
    ck_assert_str_eq(netcentral_context_message(NULL), "no context");
    ck_assert_uint_eq(netcentral_context_memory_used(NULL), 0);
    netcentral_context_set_threads(NULL, 1);
    netcentral_context_set_memory_limit(NULL, 1);
    netcentral_context_set_progress(NULL, NULL, NULL);
    netcentral_context_set_notice(NULL, NULL, NULL);
    netcentral_context_set_columnar(NULL, NULL, NULL, NULL);
    netcentral_context_notify(NULL, "text");
    netcentral_context_cancel(NULL);
    netcentral_context_resume(NULL);
    netcentral_context_free(NULL);
}

START_TEST(a_context_takes_any_values) {
    netcentral_charge *charge = NULL;
    REFUSED(netcentral_charge_set(NULL, ctx, 1));
    REFUSED(netcentral_charge_set(&charge, NULL, 1));
    FAILS(netcentral_charge_set(&charge, ctx, UINT64_MAX), NETCENTRAL_ERROR_MEMORY, "memory");
    ck_assert_ptr_null(charge);
    netcentral_context_notify(ctx, NULL);
    ck_assert_str_eq(notices(), "");
    FAILS(netcentral_context_fail(ctx, NETCENTRAL_ERROR_IO, NULL), NETCENTRAL_ERROR_IO, "input");
    FAILS(netcentral_context_fail(ctx, NETCENTRAL_ERROR_IO, netcentral_context_message(ctx)),
          NETCENTRAL_ERROR_IO, "input");
    FAILS(netcentral_context_fail(ctx, -7, "%s%n"), -7, "%s%n");
    ck_assert_str_eq(netcentral_status_name(-1), netcentral_status_name(INT32_MAX));
    ck_assert_str_ne(netcentral_version(), "");
    netcentral_context_set_threads(ctx, UINT32_MAX);
    netcentral_context_set_memory_limit(ctx, UINT64_MAX);
    ck_assert_uint_eq(netcentral_graph_node_count(random_graph(50, 100, 0, 1)), 50);
}

START_TEST(making_a_context_may_run_out_of_memory) {
    netcentral_context *made = ctx;
    uint64_t nth = 0;
    for (netcentral_status status = NETCENTRAL_ERROR_MEMORY; status != NETCENTRAL_OK;) {
        plan_fault(ALLOCATION, ++nth);
        arm();
        status = netcentral_context_new(&made);
        bool struck = disarm();
        ck_assert_int_eq(status, struck ? NETCENTRAL_ERROR_MEMORY : NETCENTRAL_OK);
        ck_assert(struck == !made);
    }
    ck_assert_uint_gt(nth, 1);
    netcentral_context_free(made);
}

START_TEST(a_handle_may_be_missing) {
    netcentral_classifier_free(NULL);
    netcentral_features_free(NULL);
    netcentral_filter_free(NULL);
    ck_assert_ptr_null(netcentral_features_retain(NULL));
    ck_assert_ptr_null(netcentral_features_graph(NULL));
    ck_assert_ptr_null(netcentral_result_graph(NULL, NULL));
    netcentral_graph_free(NULL);
    netcentral_options_free(NULL);
    netcentral_result_free(NULL);
    netcentral_sampler_free(NULL);
    netcentral_walker_free(NULL);
    netcentral_changes_free(NULL);
    ck_assert_ptr_null(netcentral_graph_retain(NULL));
    ck_assert_uint_eq(netcentral_graph_flags(NULL), 0);
    ck_assert_uint_eq(netcentral_graph_node_count(NULL), 0);
    ck_assert_uint_eq(netcentral_graph_left_count(NULL), 0);
    ck_assert_ptr_null(netcentral_options_key(NULL, 0));
    ck_assert_ptr_null(netcentral_options_key(options("a=1"), SIZE_MAX));
    ck_assert_ptr_null(netcentral_options_get(NULL, "a"));
    ck_assert_ptr_null(netcentral_options_get(options("a=1"), NULL));
    ck_assert_ptr_null(netcentral_result_retain(NULL));
    ck_assert_uint_eq(netcentral_result_rows(NULL), 0);
    ck_assert_ptr_null(netcentral_result_summary(NULL));
}

START_TEST(a_result_has_nothing_under_a_missing_name) {
    netcentral_result *made;
    OK(netcentral_pagerank(ctx, small_graph(2, "0-1", false), NULL, NULL, 0, 2, NULL, &made));
    const netcentral_result *summary = netcentral_result_summary(keep_result(made));
    const netcentral_result *results[] = {NULL, made, made, summary};
    const char *names[] = {"node", NULL, "", NULL};
    const netcentral_result *result = results[_i];
    ck_assert_ptr_null(netcentral_result_column(result, SIZE_MAX));
    ck_assert_int_eq(netcentral_result_type(result, names[_i]), NETCENTRAL_TYPE_NONE);
    ck_assert_ptr_null(netcentral_result_integers(result, names[_i]));
    ck_assert_ptr_null(netcentral_result_signed(result, names[_i]));
    ck_assert_ptr_null(netcentral_result_validity(result, names[_i]));
    ck_assert_ptr_null(netcentral_result_reals(result, names[_i]));
    ck_assert_ptr_null(netcentral_result_texts(result, names[_i]));
    ck_assert_ptr_null(netcentral_result_list(result, names[_i], 0));
    ck_assert_uint_eq(netcentral_result_integer(result, names[_i]), 0);
    ck_assert(isnan(netcentral_result_real(result, names[_i])));
    ck_assert_ptr_null(netcentral_result_text(result, names[_i]));
}

START_TEST(a_reply_may_be_missing) {
    REFUSED(netcentral_reply_degree(NULL, 0, 0));
    REFUSED(netcentral_reply_neighbors(NULL, 0, NULL, NULL, 0));
    REFUSED(netcentral_reply_more(NULL, 0, 1));
    REFUSED(netcentral_reply_gone(NULL, 0));
    REFUSED(netcentral_reply_failed(NULL, 0));
    REFUSED(netcentral_reply_hint(NULL, 0, NETCENTRAL_OUT, 0));
    REFUSED(netcentral_reply_node(NULL, 0));
    REFUSED(netcentral_reply_text(NULL, "", 0));
    REFUSED(netcentral_reply_arrays(NULL, NULL, NULL, NULL, 0));
    REFUSED(netcentral_reply_spend(NULL, 1));
    ck_assert_int_ne(netcentral_reply_error(NULL, "cause"), NETCENTRAL_OK);
    ck_assert_uint_eq(netcentral_reply_requests_left(NULL), 0);
    ck_assert_ptr_null(netcentral_reply_context(NULL));
}

enum { WRONG_ANSWERS = 13 };

static netcentral_status answer_wrongly(int way, uint64_t node, netcentral_reply *reply) {
    const uint64_t beyond = 3;
    switch (way) {
    case 0:
        return netcentral_reply_neighbors(reply, node, NULL, NULL, 1);
    case 1:
        return netcentral_reply_neighbors(reply, node, &beyond, NULL, 1);
    case 2:
        return netcentral_reply_neighbors(reply, beyond, &node, NULL, 1);
    case 3:
        return netcentral_reply_more(reply, node, 0);
    case 4:
        return netcentral_reply_more(reply, beyond, 1);
    case 5:
        return netcentral_reply_gone(reply, beyond);
    case 6:
        return netcentral_reply_failed(reply, beyond);
    case 7:
        return netcentral_reply_hint(reply, node, 2, 1);
    case 8:
        return netcentral_reply_degree(reply, beyond, 1);
    case 9:
        return netcentral_reply_node(reply, beyond);
    case 10:
        return netcentral_reply_text(reply, NULL, 1);
    case 11:
        return netcentral_reply_arrays(reply, NULL, NULL, NULL, 1);
    default:
        return netcentral_reply_error(reply, NULL);
    }
}

/* It claims success all the same. */
static netcentral_status wrong_neighbors(void *way, uint64_t node, int32_t direction,
                                         uint64_t cursor, netcentral_reply *reply) {
    (void)direction, (void)cursor;
    ck_assert_int_ne(answer_wrongly(*(int *)way, node, reply), NETCENTRAL_OK);
    return NETCENTRAL_OK;
}

START_TEST(a_wrong_answer_fails_the_call) {
    netcentral_backend backend = {
        .size = sizeof backend, .node_count = 3, .neighbors = wrong_neighbors};
    netcentral_graph *graph;
    netcentral_result *result;
    OK(netcentral_graph_from_backend(ctx, &backend, &_i, NULL, &graph));
    FAILS(netcentral_graph_neighbors(ctx, keep_graph(graph), 1, NETCENTRAL_OUT, &result),
          NETCENTRAL_ERROR_BACKEND, "backend");
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_context_may_be_missing);
    tcase_add_test(tests, a_context_takes_any_values);
    tcase_add_test(tests, making_a_context_may_run_out_of_memory);
    tcase_add_test(tests, a_handle_may_be_missing);
    tcase_add_loop_test(tests, a_result_has_nothing_under_a_missing_name, 0, 4);
    tcase_add_test(tests, a_reply_may_be_missing);
    tcase_add_loop_test(tests, a_wrong_answer_fails_the_call, 0, WRONG_ANSWERS);
}
