/* A program's locale changes nothing that the library reads or writes. */
#include "faults/trial.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

static void require_decimal_comma(void) {
    char text[8];
    snprintf(text, sizeof text, "%.1f", 0.5);
    ck_assert_str_eq(text, "0,5");
}

static void use_decimal_comma(void) {
    ck_assert_int_eq(setenv("LOCPATH", LOCALE_FOLDER, 1), 0);
    ck_assert_ptr_nonnull(setlocale(LC_NUMERIC, "comma"));
    require_decimal_comma();
}

START_TEST(every_scenario_has_the_same_answers) {
    for (int i = 0; i < scenario_count(false); i++) {
        setlocale(LC_NUMERIC, "C");
        learn_answers(scenario_at(false, i));
        use_decimal_comma();
        run_trial(scenario_at(false, i), 1, NO_FAULT, 0);
        require_decimal_comma();
    }
}

START_TEST(options_and_messages_have_points) {
    use_decimal_comma();
    netcentral_options *settings = options("tolerance=1.5e-3");
    OK(netcentral_options_check(ctx, "pagerank", settings));
    OK(netcentral_options_set_real(ctx, settings, "damping", 1.5));
    ck_assert_str_eq(netcentral_options_get(settings, "damping"), "1.5");
    FAILS(netcentral_options_check(ctx, "pagerank", settings), NETCENTRAL_ERROR_OPTION, "1.5");
    FAILS(netcentral_options_check(ctx, "pagerank", options("damping=0,5")),
          NETCENTRAL_ERROR_OPTION, "0,5");
    netcentral_result *result;
    FAILS(netcentral_pagerank(ctx, small_graph(2, "0-1", false), &(uint64_t){0}, &(double){-0.5}, 1,
                              1, NULL, &result),
          NETCENTRAL_ERROR_DATA, "-0.5");
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, every_scenario_has_the_same_answers);
    tcase_add_test(tests, options_and_messages_have_points);
}
