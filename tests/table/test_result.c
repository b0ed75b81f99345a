#include "support/support.h"
#include "table/result.h"

#include <math.h>
#include <stdio.h>

START_TEST(result_lends_columns_by_name_and_type) {
    netcentral_result *made = nci_result_new(ctx, 2), *result;
    nci_result_add_nodes(ctx, made, "node")[1] = 7;
    nci_result_set_text(ctx, made, "stop", "budget");
    nci_result_set_text(ctx, made, "stop", "complete");
    OK(nci_result_finish(made, &result));
    keep_result(result);
    ck_assert_uint_eq(netcentral_result_integers(result, "node")[1], 7);
    ck_assert_ptr_null(netcentral_result_reals(result, "node"));
    ck_assert_ptr_null(netcentral_result_column(result, 1));
    ck_assert_str_eq(netcentral_result_text(result, "stop"), "complete");
    ck_assert(isnan(netcentral_result_real(result, "absent")));
}
END_TEST

START_TEST(nan_and_null_are_missing) {
    netcentral_result *made = nci_result_new(ctx, 3), *result;
    nci_result_add_integers(ctx, made, "count");
    nci_result_add_reals(ctx, made, "score")[1] = NAN;
    nci_result_add_texts(ctx, made, "class")[2] = "";
    OK(nci_result_finish(made, &result));
    keep_result(result);
    ck_assert_ptr_null(netcentral_result_validity(result, "count"));
    ck_assert_uint_eq(*netcentral_result_validity(result, "score") & 7, 5);
    ck_assert_uint_eq(*netcentral_result_validity(result, "class") & 7, 4);
}
END_TEST

START_TEST(kept_texts_do_not_move) {
    enum { ROWS = 5000 };
    char text[1000];
    netcentral_result *made = nci_result_new(ctx, ROWS), *result;
    const char **texts = nci_result_add_texts(ctx, made, "text");
    for (int i = 0; i < ROWS; i++) {
        snprintf(text, sizeof text, "%*d", 999 - i % 1000, i);
        texts[i] = nci_result_keep_text(ctx, made, text);
    }
    OK(nci_result_finish(made, &result));
    keep_result(result);
    for (int i = 0; i < ROWS; i++) {
        snprintf(text, sizeof text, "%*d", 999 - i % 1000, i);
        ck_assert_str_eq(netcentral_result_texts(result, "text")[i], text);
    }
}
END_TEST

START_TEST(a_retained_summary_outlives_its_result) {
    netcentral_result *made = nci_result_new(ctx, 0), *result;
    nci_result_set_text(ctx, made, "stop", "budget");
    OK(nci_result_finish(made, &result));
    netcentral_result *summary =
        keep_result(netcentral_result_retain(netcentral_result_summary(result)));
    netcentral_result_free(result);
    ck_assert_str_eq(netcentral_result_texts(summary, "stop")[0], "budget");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, result_lends_columns_by_name_and_type);
    tcase_add_test(tests, nan_and_null_are_missing);
    tcase_add_test(tests, kept_texts_do_not_move);
    tcase_add_test(tests, a_retained_summary_outlives_its_result);
}
