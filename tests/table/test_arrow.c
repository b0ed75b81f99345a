/* What pyarrow cannot show: the order of releases, and arrays that are malformed. */
#include "base/context.h"
#include "support/arrow.h"

#include <string.h>

static const int64_t ids[] = {-1, 2, 3};
static const int32_t offsets[] = {0, 3, 3, 7};

static arrow_source *sample(void) {
    static arrow_source source;
    source = (arrow_source){
        .rows = 3,
        .columns = {{"id", "l", {NULL, ids}}, {"class", "u", {NULL, offsets, "redblue"}}}};
    return &source;
}

START_TEST(one_batch_is_borrowed_until_the_last_reference) {
    arrow_source *source = sample();
    netcentral_result *table;
    OK(netcentral_result_import(ctx, arrow_stream(source), &table));
    ck_assert_ptr_eq(netcentral_result_signed(table, "id"), ids);
    ck_assert_ptr_null(netcentral_result_integers(table, "id"));
    ck_assert_str_eq(netcentral_result_texts(table, "class")[2], "blue");
    netcentral_result_free(netcentral_result_retain(table));
    ck_assert_int_eq(source->unreleased, 1);
    netcentral_result_free(table);
    ck_assert_int_eq(source->unreleased, 0);
}
END_TEST

/* The loop's index picks one of the 120 orders of five releases. */
START_TEST(exports_are_released_in_any_order) {
    arrow_source *source = sample();
    netcentral_result *table;
    struct ArrowArrayStream stream;
    struct ArrowSchema schema;
    struct ArrowArray batch, end;
    OK(netcentral_result_import(ctx, arrow_stream(source), &table));
    OK(netcentral_result_export(ctx, table, _i % 7 ? NULL : small_graph(1, "", false), &stream));
    ck_assert(!stream.get_schema(&stream, &schema) && !stream.get_next(&stream, &batch));
    ck_assert(!stream.get_next(&stream, &end) && !end.release);
    struct ArrowArray moved = *batch.children[0];
    batch.children[0]->release = NULL;
    ck_assert_ptr_eq(moved.buffers[1], ids);

    int waiting[] = {0, 1, 2, 3, 4};
    for (int left = 5, order = _i; left > 0; order /= left--) {
        int next = waiting[order % left];
        waiting[order % left] = waiting[left - 1];
        ck_assert_int_eq(source->unreleased, 1);
        if (next == 0)
            netcentral_result_free(table);
        else if (next == 1)
            stream.release(&stream);
        else if (next == 2)
            schema.release(&schema);
        else
            (next == 3 ? &batch : &moved)->release(next == 3 ? &batch : &moved);
    }
    ck_assert_int_eq(source->unreleased, 0);
    ck_assert(!stream.release && !schema.release && !batch.release && !moved.release);
}
END_TEST

START_TEST(unaligned_values_are_copied) {
    _Alignas(8) char bytes[1 + sizeof ids];
    arrow_source *source = sample();
    source->columns[0].buffers[1] = memcpy(bytes + 1, ids, sizeof ids);
    netcentral_result *table;
    OK(netcentral_result_import(ctx, arrow_stream(source), &table));
    const int64_t *values = netcentral_result_signed(keep_result(table), "id");
    ck_assert((uintptr_t)values % 8 == 0 && memcmp(values, ids, sizeof ids) == 0);
}
END_TEST

static const char *const faults[] = {
    "column \"id\" lacks rows",
    "column \"id\" lacks rows",
    "column \"id\" lacks rows",
    "column \"class\", row 2: the text lies outside",
    "column \"class\", row 1: the text has a NUL",
    "column \"id\", row 1: the index is beyond the dictionary",
    "column \"class\", row 1: the text lies outside",
    "two columns are called \"id\"",
    "does not fit its schema",
};

static void spoil(arrow_source *source, int fault) {
    static const int32_t falling[] = {0, 3, 2, 7}, views[12] = {13, 0, 0, 0};
    static const int64_t size = 12;
    if (fault == 0)
        source->arrays[0].length = 2;
    if (fault == 1)
        source->batch.offset = 1;
    if (fault == 2)
        source->columns[0].buffers[1] = NULL;
    if (fault == 3)
        source->columns[1].buffers[1] = falling;
    if (fault == 4)
        source->columns[1].buffers[2] = "r\0dblue";
    if (fault == 5) {
        source->fields[0].dictionary = &source->fields[1];
        source->arrays[0].dictionary = &source->arrays[1];
    }
    if (fault == 6) {
        source->columns[1] = (arrow_column){"class", "vu", {NULL, views, "twelve bytes", &size}};
        source->fields[1].format = "vu";
        source->arrays[1].n_buffers = 4;
    }
    if (fault == 7)
        source->fields[1].name = "id";
    if (fault == 8)
        source->batch.n_children = 1;
}

START_TEST(malformed_arrays_are_refused_and_released) {
    arrow_source *source = sample();
    struct ArrowArrayStream *stream = arrow_stream(source);
    netcentral_result *table;
    spoil(source, _i);
    FAILS(netcentral_result_import(ctx, stream, &table), NETCENTRAL_ERROR_FORMAT, faults[_i]);
    ck_assert(!table && source->unreleased == 0);
}
END_TEST

START_TEST(a_failing_stream_gives_its_cause) {
    arrow_source *source = sample();
    netcentral_result *table;
    source->breaks_off = true;
    FAILS(netcentral_result_import(ctx, arrow_stream(source), &table), NETCENTRAL_ERROR_BACKEND,
          "the producer broke");
    ck_assert(!table && source->unreleased == 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, one_batch_is_borrowed_until_the_last_reference);
    tcase_add_loop_test(tests, exports_are_released_in_any_order, 0, 120);
    tcase_add_test(tests, unaligned_values_are_copied);
    tcase_add_loop_test(tests, malformed_arrays_are_refused_and_released, 0, NCI_LENGTH(faults));
    tcase_add_test(tests, a_failing_stream_gives_its_cause);
}
