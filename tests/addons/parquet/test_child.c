/* A context without the add-on, and one whose program is missing or fails. */
#include "support/support.h"

#include <netcentral/parquet.h>

static const char parquet[] = "PAR1\x15\0", arrow[] = "ARROW1\0\0";

START_TEST(without_the_add_on_files_are_refused_by_name) {
    netcentral_graph *graph;
    netcentral_result *table;
    FAILS(netcentral_graph_parse(ctx, parquet, sizeof parquet, NULL, &graph),
          NETCENTRAL_ERROR_UNSUPPORTED, "Parquet files need the add-on");
    FAILS(netcentral_degrees_read(ctx, scratch_file("d", arrow, sizeof arrow), NULL, &table),
          NETCENTRAL_ERROR_UNSUPPORTED, "Arrow files need the add-on");
    FAILS(netcentral_save_check(ctx, scratch_path("g.feather"), NULL), NETCENTRAL_ERROR_UNSUPPORTED,
          "pip install");
    FAILS(netcentral_graph_parse(ctx, "FEA1\0\0\0\0", 8, NULL, &graph), NETCENTRAL_ERROR_FORMAT,
          "Feather 1");
}

START_TEST(text_may_start_like_a_signature) {
    static const char text[] = "PAR1 PAR2\nPAR2 ARROW1\n";
    netcentral_graph *graph;
    OK(netcentral_graph_parse(ctx, text, sizeof text - 1, NULL, &graph));
    ck_assert_uint_eq(netcentral_graph_node_count(graph), 3);
    netcentral_graph_free(graph);
}

START_TEST(a_program_that_fails_gives_an_error) {
    const char *missing[] = {scratch_path("missing"), NULL};
    const char *crashing[] = {"/bin/sh", "-c", "kill -KILL $$", NULL};
    const char *babbling[] = {"/bin/sh", "-c", "echo these are no Arrow batches >&3", NULL};
    netcentral_graph *graph;
    netcentral_parquet_attach(NULL, NULL);
    netcentral_parquet_attach(ctx, missing);
    FAILS(netcentral_graph_parse(ctx, parquet, sizeof parquet, NULL, &graph), NETCENTRAL_ERROR_IO,
          missing[0]);
    netcentral_parquet_attach(ctx, crashing);
    FAILS(netcentral_graph_parse(ctx, parquet, sizeof parquet, NULL, &graph), NETCENTRAL_ERROR_IO,
          "ended with signal 9");
    netcentral_parquet_attach(ctx, babbling);
    FAILS(netcentral_graph_save(ctx, random_graph(5, 5, 0, 1), scratch_path("g.parquet"), NULL),
          NETCENTRAL_ERROR_IO, "cannot write");
}

static void cancel(void *user, const char *stage, uint64_t done, uint64_t total) {
    (void)stage, (void)done, (void)total;
    netcentral_context_cancel(user);
}

START_TEST(a_cancel_ends_a_program_that_hangs) {
    const char *silent[] = {"/bin/sh", "-c", "exec sleep 1000", NULL};
    netcentral_graph *graph;
    netcentral_parquet_attach(ctx, silent);
    netcentral_context_set_progress(ctx, cancel, ctx);
    FAILS(netcentral_graph_open(ctx, scratch_file("g", parquet, sizeof parquet), NULL, &graph),
          NETCENTRAL_CANCELLED, "cancelled");
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, without_the_add_on_files_are_refused_by_name);
    tcase_add_test(tests, text_may_start_like_a_signature);
    tcase_add_test(tests, a_program_that_fails_gives_an_error);
    tcase_add_test(tests, a_cancel_ends_a_program_that_hangs);
}
