/* A real crawl, compressed by WebGraph itself. */
#include "storage/files.h"

#include "storage/parts.h"

#include <sys/stat.h>

static const nci_parts *loaded(const char *path) {
    netcentral_graph *graph;
    OK(netcentral_graph_load(ctx, opened(path, ""), &graph));
    return nci_graph_parts(keep_graph(graph));
}

static void assert_same_rows(const nci_csr *a, const nci_csr *b) {
    ck_assert_uint_eq(a->node_count, b->node_count);
    ck_assert_uint_eq(a->arc_count, b->arc_count);
    ck_assert(memcmp(a->offsets, b->offsets, (a->node_count + 1) * sizeof *a->offsets) == 0);
    ck_assert(memcmp(a->targets, b->targets, a->arc_count * sizeof *a->targets) == 0);
}

START_TEST(the_crawl_and_its_transpose_have_the_same_arcs) {
    const nci_parts *crawl = loaded(data_path("cnr-2000/cnr-2000"));
    ck_assert_uint_eq(crawl->out.node_count, 325557);
    ck_assert_uint_eq(crawl->facts.edges, 3216152);
    ck_assert_uint_eq(crawl->facts.self_loops, 87442);
    nci_csr turned;
    OK(nci_csr_transpose(ctx, &loaded(data_path("cnr-2000/cnr-2000-t"))->out, &turned));
    assert_same_rows(&crawl->out, &turned);
    nci_csr_free(&turned);
}

START_TEST(it_is_compressed_as_well_as_it_was_and_reads_back) {
    const char *original = data_path("cnr-2000/cnr-2000.graph");
    const char *path = saved(opened(original, ""), "g.graph", "transpose=false");
    struct stat ours, theirs;
    ck_assert(stat(path, &ours) == 0 && stat(original, &theirs) == 0);
    ck_assert_int_le(ours.st_size, theirs.st_size);
    ck_assert_int_eq(remove(scratch_path("g.offsets")), 0);
    assert_same_rows(&loaded(path)->out, &loaded(original)->out);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_crawl_and_its_transpose_have_the_same_arcs);
    tcase_add_test(tests, it_is_compressed_as_well_as_it_was_and_reads_back);
}
