#include "support/support.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/random.h"
#include "base/texts.h"
#include "table/ranking.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

START_TEST(idmap_numbers_keys_by_arrival) {
    nci_idmap map = {0};
    for (uint64_t i = 0; i < 20000; i++) {
        uint32_t index;
        OK(nci_idmap_add(ctx, &map, UINT64_MAX - (i % 5000 << 40), &index));
        ck_assert(index == i % 5000);
    }
    ck_assert_uint_eq(nci_idmap_find(&map, 7), NCI_NONE);
    nci_idmap_free(&map);
}
END_TEST

START_TEST(texts_are_interned_once) {
    nci_texts texts = {0};
    nci_text_index index = {0};
    for (uint64_t i = 0; i < 6000; i++) {
        char name[NCI_NUMBER_SIZE];
        uint32_t position;
        size_t length = i % 3000 ? nci_format_integer(i % 3000 * 1000003, name) : 0;
        OK(nci_texts_intern(ctx, &texts, &index, name, length, &position));
        ck_assert(position == i % 3000);
    }
    ck_assert_uint_eq(nci_text_index_find(&index, &texts, "x", 1), NCI_NONE);
    nci_text_index_free(&index);
    nci_texts_free(&texts);
}
END_TEST

static int compare_ranked(const void *a, const void *b) {
    const nci_ranked *x = a, *y = b;
    return x->score != y->score ? (x->score < y->score ? 1 : -1) : (x->id < y->id ? -1 : 1);
}

START_TEST(ranking_agrees_with_a_full_sort) {
    static const size_t ks[] = {0, 1, 17, 500, 900};
    nci_ranked all[500];
    nci_ranking best;
    nci_random random = nci_random_stream(1, 0);
    OK(nci_ranking_init(ctx, &best, ks[_i]));
    for (size_t i = 0; i < NCI_LENGTH(all); i++) {
        all[i] = (nci_ranked){(double)nci_random_below(&random, 30), nci_mix(i)};
        nci_ranking_offer(&best, all[i].id, all[i].score);
    }
    qsort(all, NCI_LENGTH(all), sizeof *all, compare_ranked);
    nci_ranking_sort(&best);
    ck_assert_uint_eq(best.count, NCI_MIN(ks[_i], NCI_LENGTH(all)));
    for (size_t i = 0; i < best.count; i++)
        ck_assert_uint_eq(best.items[i].id, all[i].id);
    nci_ranking_free(&best);
}
END_TEST

START_TEST(reals_agree_with_strtod_and_read_back) {
    nci_random random = nci_random_stream(2, 0);
    for (int i = 0; i < 5000; i++) {
        char text[64];
        double value = ldexp(nci_random_unit(&random) - 0.5, i % 80 - 30), parsed;
        snprintf(text, sizeof text, "%.*f", i % 14, value);
        ck_assert(nci_parse_real(text, strlen(text), &parsed) && parsed == strtod(text, NULL));
        ck_assert(nci_parse_real(text, nci_format_real(value, text), &parsed) && parsed == value);
    }
    static const char *const malformed[] = {"", "-", ".", "1.2.3", " 1", "0x10", "1e", "1,5"};
    for (size_t i = 0; i < NCI_LENGTH(malformed); i++)
        ck_assert(!nci_parse_real(malformed[i], strlen(malformed[i]), &(double){0}));
}
END_TEST

START_TEST(integers_stop_at_64_bits) {
    uint64_t value;
    ck_assert(nci_parse_integer("18446744073709551615", 20, &value) && value == UINT64_MAX);
    ck_assert(!nci_parse_integer("18446744073709551616", 20, &value));
    ck_assert(nci_parse_integer("007", 3, &value) && !nci_parse_plain_integer("007", 3, &value));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, idmap_numbers_keys_by_arrival);
    tcase_add_test(tests, texts_are_interned_once);
    tcase_add_loop_test(tests, ranking_agrees_with_a_full_sort, 0, 5);
    tcase_add_test(tests, reals_agree_with_strtod_and_read_back);
    tcase_add_test(tests, integers_stop_at_64_bits);
}
