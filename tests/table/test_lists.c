#include "support/digest.h"
#include "support/support.h"
#include "table/join.h"
#include "table/result.h"

#include <netcentral/cluster.h>

#include <string.h>

static const char *const ITEMS[] = {"a, b", "\"q\" \\", "", "=1\t\n"};
enum { ROWS = 5 };

/* The rows have all four items, no list, an empty one, the first item, and all four again. */
static netcentral_result *sample(void) {
    netcentral_result *made = nci_result_new(ctx, ROWS), *result;
    const char **lists = nci_result_add_lists(ctx, made, "set");
    uint64_t *nodes = nci_result_add_nodes(ctx, made, "node");
    for (size_t row = 0; row < ROWS; row++)
        nodes[row] = row;
    lists[0] = lists[4] = nci_result_keep_list(ctx, made, ITEMS, 4);
    lists[2] = nci_result_keep_list(ctx, made, NULL, 0);
    lists[3] = nci_result_keep_list(ctx, made, ITEMS, 1);
    OK(nci_result_finish(made, &result));
    return keep_result(result);
}

static void expect_sample(const netcentral_result *result, size_t first) {
    static const size_t lengths[ROWS] = {4, 0, 0, 1, 4};
    ck_assert_int_eq(netcentral_result_type(result, "set"), NETCENTRAL_TYPE_LIST);
    for (size_t row = 0; row < ROWS; row++) {
        const char *const *items = netcentral_result_list(result, "set", first + row);
        ck_assert_int_eq(!items, row == 1);
        ck_assert_int_eq(nci_bit(netcentral_result_validity(result, "set"), first + row), row != 1);
        for (size_t i = 0; items && i < lengths[row]; i++)
            ck_assert_str_eq(items[i], ITEMS[i]);
        ck_assert(!items || !items[lengths[row]]);
    }
}

START_TEST(a_list_reads_as_items_and_as_json) {
    netcentral_result *result = sample();
    expect_sample(result, 0);
    const char *const *texts = netcentral_result_texts(result, "set");
    ck_assert_str_eq(texts[0], "[\"a, b\",\"\\\"q\\\" \\\\\",\"\",\"=1\\u0009\\u000a\"]");
    ck_assert_ptr_null(texts[1]);
    ck_assert_str_eq(texts[2], "[]");
    ck_assert_ptr_null(netcentral_result_list(result, "set", ROWS));
    ck_assert_ptr_null(netcentral_result_list(result, "node", 0));
}
END_TEST

START_TEST(joined_rows_keep_their_lists) {
    netcentral_result *parts[] = {sample(), sample()}, *joined;
    OK(nci_result_join_rows(ctx, parts, 2, &joined));
    expect_sample(keep_result(joined), 0);
    expect_sample(joined, ROWS);
}
END_TEST

START_TEST(lists_cross_arrow_both_ways) {
    struct ArrowArrayStream stream;
    netcentral_result *back;
    OK(netcentral_result_export(ctx, sample(), _i ? small_graph(ROWS, "0-1", false) : NULL,
                                &stream));
    OK(netcentral_result_import(ctx, &stream, &back));
    expect_sample(keep_result(back), 0);
}
END_TEST

START_TEST(the_items_outlive_their_list) {
    struct ArrowArrayStream stream;
    struct ArrowArray batch;
    OK(netcentral_result_export(ctx, sample(), small_graph(ROWS, "0-1", false), &stream));
    ck_assert_int_eq(stream.get_next(&stream, &batch), 0);
    struct ArrowArray items = *batch.children[0]->children[0];
    batch.children[0]->children[0]->release = NULL;
    batch.release(&batch);
    stream.release(&stream);
    ck_assert_int_eq(items.length, 9);
    ck_assert_mem_eq(items.buffers[2], "a, b\"q\"", 7);
    items.release(&items);
}
END_TEST

START_TEST(a_list_beyond_its_items_is_refused) {
    struct ArrowArrayStream stream;
    struct ArrowSchema schema;
    struct ArrowArray batch;
    netcentral_result *back;
    OK(netcentral_result_export(ctx, sample(), NULL, &stream));
    ck_assert(!stream.get_schema(&stream, &schema) && !stream.get_next(&stream, &batch));
    batch.children[0]->children[0]->length--;
    FAILS(netcentral_result_import_array(ctx, &schema, &batch, &back), NETCENTRAL_ERROR_FORMAT,
          "row 5: the list lies outside");
    schema.release(&schema);
    stream.release(&stream);
}
END_TEST

static netcentral_status sum(void *user, double *values, // NOLINT: the callback's signature
                             size_t count) {
    (void)user, (void)values, (void)count;
    return NETCENTRAL_OK;
}

static netcentral_status exchange(void *user, const void *const *sends, const uint64_t *send_sizes,
                                  void *const *receives, const uint64_t *receive_sizes) {
    (void)user, (void)receive_sizes;
    memcpy(receives[0], sends[0], send_sizes[0]);
    return NETCENTRAL_OK;
}

static netcentral_status set_matrix(void *user, const netcentral_matrix *matrix) {
    (void)user, (void)matrix;
    return NETCENTRAL_ERROR_UNSUPPORTED;
}

static netcentral_status solve(void *user, const double *b, double *x, // NOLINT: as above
                               double tolerance, uint64_t most, uint64_t *iterations) { // NOLINT
    (void)user, (void)b, (void)x, (void)tolerance, (void)most, (void)iterations;
    return NETCENTRAL_ERROR_UNSUPPORTED;
}

static netcentral_status receive(void *user, netcentral_result *rows) {
    *(netcentral_result **)user = keep_result(rows);
    return NETCENTRAL_OK;
}

START_TEST(a_cluster_gathers_lists) {
    netcentral_cluster alone = {sizeof alone, 0, 1, NULL, sum, exchange, set_matrix, solve};
    netcentral_result *own = sample(), *gathered = NULL;
    OK(netcentral_cluster_collect(ctx, &alone, own, NULL, receive, (void *)&gathered));
    expect_sample(gathered, 0);
    ck_assert_uint_eq(digest_result(gathered), digest_result(own));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_list_reads_as_items_and_as_json);
    tcase_add_test(tests, joined_rows_keep_their_lists);
    tcase_add_loop_test(tests, lists_cross_arrow_both_ways, 0, 2);
    tcase_add_test(tests, the_items_outlive_their_list);
    tcase_add_test(tests, a_list_beyond_its_items_is_refused);
    tcase_add_test(tests, a_cluster_gathers_lists);
}
