#include "support/support.h"

#include "base/options.h"

#include <string.h>

typedef struct settings {
    int flag, colour;
    uint64_t count;
    double share;
    const char *name;
} settings;

static const nci_option table[] = {
    NCI_OPTION(settings, flag, NCI_BOOLEAN, "auto", NULL, ""),
    NCI_OPTION(settings, colour, NCI_CHOICE, "green", "red|green", ""),
    NCI_OPTION(settings, count, NCI_INTEGER, "5", "[1, inf)", ""),
    NCI_OPTION(settings, share, NCI_REAL, "auto", "(0, 1]", ""),
    NCI_OPTION(settings, name, NCI_TEXT, NULL, NULL, ""),
    {0}};

START_TEST(defaults_fill_every_field) {
    settings read;
    OK(nci_options_read(ctx, NULL, table, &read));
    ck_assert(read.flag == NCI_AUTO && read.colour == 1 && read.count == 5 && isnan(read.share));
    ck_assert_ptr_null(read.name);
}
END_TEST

START_TEST(setters_and_text_agree) {
    settings read;
    netcentral_options *given = options("colour=red count=1e6 name=auto share=0.3");
    OK(netcentral_options_set_integer(ctx, given, "flag", 1));
    OK(netcentral_options_set_real(ctx, given, "share", 1.0 / 3));
    OK(nci_options_read(ctx, given, table, &read));
    ck_assert(read.flag == 1 && read.colour == 0 && read.count == 1000000 && read.share == 1.0 / 3);
    ck_assert_str_eq(read.name, "auto");
}
END_TEST

static const char *const refused[][2] = {
    {"color=red", "unknown option `color`; this call takes flag, colour"},
    {"colour=blue", "`colour` takes one of red|green, not \"blue\""},
    {"count=0", "at least 1"},
    {"count=-1", "a whole number"},
    {"count=2.5", "a whole number"},
    {"count=auto", "a whole number"},
    {"share=0", "in (0, 1] or auto"},
    {"share=nan", "a finite number"},
    {"flag=2", "true or false"}};

START_TEST(a_bad_option_is_named) {
    FAILS(nci_options_read(ctx, options("%s", refused[_i][0]), table, NULL),
          NETCENTRAL_ERROR_OPTION, refused[_i][1]);
}
END_TEST

START_TEST(every_table_accepts_its_defaults_and_has_help) {
    netcentral_result *keys;
    OK(netcentral_options_describe(ctx, NULL, &keys));
    ck_assert_uint_gt(netcentral_result_rows(keep_result(keys)), 20);
    for (size_t row = 0; row < netcentral_result_rows(keys); row++) {
        OK(netcentral_options_check(ctx, netcentral_result_texts(keys, "table")[row], NULL));
        ck_assert_uint_gt(strlen(netcentral_result_texts(keys, "help")[row]), 0);
    }
    FAILS(netcentral_options_describe(ctx, "nonesuch", &keys), NETCENTRAL_ERROR_NOT_FOUND,
          "nonesuch");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, defaults_fill_every_field);
    tcase_add_test(tests, setters_and_text_agree);
    tcase_add_loop_test(tests, a_bad_option_is_named, 0, NCI_LENGTH(refused));
    tcase_add_test(tests, every_table_accepts_its_defaults_and_has_help);
}
