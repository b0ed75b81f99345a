#include "storage/files.h"

#include "formats/store/writer.h"
#include "graph/crawl.h"

/* The values are those of the xxHash library. */
START_TEST(the_checksum_is_xxh64) {
    unsigned char bytes[200];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (unsigned char)(i * 7 + 1);
    ck_assert_uint_eq(nci_checksum(bytes, 0, 0), 0xef46db3751d8e999U);
    ck_assert_uint_eq(nci_checksum(bytes, 3, 0), 0xb6e6c910c2fd373aU);
    ck_assert_uint_eq(nci_checksum(bytes, 15, 1), 0x4ab2aac427ef4cf7U);
    ck_assert_uint_eq(nci_checksum(bytes, 32, 0), 0x5a0756fbe9ecd3d1U);
    ck_assert_uint_eq(nci_checksum(bytes, 200, 2ULL << 48 | 5), 0xe5102645629d7383U);
}

START_TEST(a_store_serves_the_rows_that_were_saved) {
    netcentral_graph *graph = random_graph(3000, 30000, (uint64_t)_i, 1);
    const char *path = saved(graph, "g.ncg", "");
    netcentral_graph *mapped = opened(path, "");
    ck_assert_uint_eq(netcentral_graph_flags(mapped), netcentral_graph_flags(graph));
    ck_assert_uint_eq(info_count(mapped, "repeats"), info_count(graph, "repeats"));
    assert_same_graph(graph, mapped);
    assert_same_graph(graph, opened(path, "in_memory=true"));
    netcentral_context_set_threads(ctx, 3);
    OK(verify_file(path, ""));
}

START_TEST(opening_takes_next_to_no_memory) {
    const char *path = saved(random_graph(100000, 200000, NETCENTRAL_DIRECTED, 1), "g.ncg", "");
    uint64_t before = netcentral_context_memory_used(ctx);
    netcentral_context_set_memory_limit(ctx, before + 16384);
    opened(path, "");
    FAILS(verify_file(path, "in_memory=true"), NETCENTRAL_ERROR_MEMORY, "");
}

static nci_crawl crawl_all(netcentral_graph *graph, uint64_t budget) {
    nci_crawl crawl;
    OK(nci_crawl_init(ctx, &crawl, graph, &(nci_costs){7, 1}, budget));
    netcentral_status status = NETCENTRAL_OK;
    for (uint64_t id = 0; id < netcentral_graph_node_count(graph) && status == NETCENTRAL_OK;
         id++) {
        uint32_t node;
        OK(nci_crawl_intern(ctx, &crawl, id, &node));
        status = nci_crawl_look_up(ctx, &crawl, &node, 1, NETCENTRAL_IN);
        if (status == NETCENTRAL_OK)
            status = nci_crawl_read(ctx, &crawl, &node, 1, NETCENTRAL_OUT, NETCENTRAL_UNLIMITED);
    }
    ck_assert(status == NETCENTRAL_OK || status == NETCENTRAL_BUDGET_SPENT);
    return crawl;
}

/* The larger budget goes on past the reads that are copied from the file. */
START_TEST(a_crawl_costs_and_finds_what_it_does_in_memory) {
    netcentral_graph *graph = random_graph(12000, 90000, NETCENTRAL_DIRECTED, 2);
    uint64_t budget = _i ? 1000000 : 300;
    nci_crawl a = crawl_all(graph, budget),
              b = crawl_all(opened(saved(graph, "g.ncg", ""), ""), budget);
    ck_assert_uint_eq(a.spent, b.spent);
    ck_assert_uint_eq(nci_crawl_count(&a), nci_crawl_count(&b));
    size_t differences = 0;
    for (uint32_t v = 0; v < nci_crawl_count(&a); v++)
        differences +=
            nci_crawl_id(&a, v) != nci_crawl_id(&b, v) ||
            nci_crawl_degree(&a, v, NETCENTRAL_IN) != nci_crawl_degree(&b, v, NETCENTRAL_IN) ||
            nci_crawl_degree(&a, v, NETCENTRAL_OUT) != nci_crawl_degree(&b, v, NETCENTRAL_OUT);
    ck_assert_uint_eq(differences, 0);
    nci_crawl_free(&a);
    nci_crawl_free(&b);
}

/* A small store with a section of every kind but the numbers. */
static const char *full_store(void) {
    netcentral_graph *graph = parsed("ann bob 2\nbob cy 0.5\ncy ann 1\ncy cy 3\n",
                                     "directed=true weighted=true in_lists=true"),
                     *annotated;
    const char *table = "node,team\nann,red\ncy,blue\n";
    OK(netcentral_graph_annotate_from_file(ctx, graph, scratch_file("t.csv", table, strlen(table)),
                                           NULL, &annotated));
    return saved(keep_graph(annotated), "full.ncg", "");
}

START_TEST(names_and_attributes_are_kept) {
    netcentral_graph *named = opened(full_store(), "");
    ck_assert_str_eq(attribute_of(named, "cy", "team"), "blue");
    ck_assert_ptr_null(attribute_of(named, "bob", "team"));
    assert_same_bytes(saved(named, "again.ncg", ""), scratch_path("full.ncg"));

    netcentral_graph *sides =
        opened(saved(parsed("5 5\n9 5\n9 70\n", "bipartite=true"), "b.ncg", ""), "");
    ck_assert_uint_eq(node_named(sides, "9"), 1);
    ck_assert_uint_eq(node_named(sides, "right:5"), 2);
    ck_assert_uint_eq(node_named(sides, "70"), 3);
    uint64_t node;
    FAILS(netcentral_graph_find_node(ctx, sides, "8", &node), NETCENTRAL_ERROR_NOT_FOUND, "8");
}

START_TEST(a_store_cut_off_anywhere_is_refused_on_opening) {
    static contents file;
    read_contents(full_store(), &file);
    for (size_t size = 8; size < file.size; size++) {
        netcentral_graph *graph;
        FAILS(netcentral_graph_open(ctx, scratch_file("cut.ncg", file.bytes, size), NULL, &graph),
              NETCENTRAL_ERROR_FORMAT, "cut.ncg is cut off at byte");
    }
    FAILS(verify_file(scratch_file("long.ncg", file.bytes, file.size + 1), ""),
          NETCENTRAL_ERROR_FORMAT, "after its end");
}

START_TEST(a_change_to_any_byte_is_found) {
    static contents file;
    read_contents(full_store(), &file);
    for (size_t at = 4; at < file.size; at++) {
        file.bytes[at] ^= (char)(1 << at % 7);
        FAILS(verify_file(scratch_file("bad.ncg", file.bytes, file.size), ""),
              NETCENTRAL_ERROR_FORMAT, "bad.ncg is damaged");
        file.bytes[at] ^= (char)(1 << at % 7);
    }
}

/* The targets come first in the file, and node 0's first among them. */
START_TEST(a_look_up_checks_its_own_page_only) {
    static contents file;
    netcentral_graph *graph = random_graph(500, 5000, 0, 3);
    read_contents(saved(graph, "g.ncg", ""), &file);
    file.bytes[sizeof(nci_store_header)] ^= 1;
    netcentral_graph *damaged =
        opened(scratch_file("bad.ncg", file.bytes, file.size), _i ? "in_memory=true" : "");
    assert_same_row(graph, damaged, 499, NETCENTRAL_OUT);
    netcentral_result *row;
    FAILS(netcentral_graph_neighbors(ctx, damaged, 0, NETCENTRAL_OUT, &row),
          NETCENTRAL_ERROR_FORMAT, "bytes 128 to 4223 (targets) fail their checksum");
}

/* Three nodes and four arcs, under sound checksums. */
static const struct forgery {
    const char *cause;
    uint64_t flags, loops, offsets[4];
    uint32_t targets[4], in_degrees[3], in_targets[4];
} forgeries[] = {
    {NULL, 0, 0, {0, 1, 3, 4}, {1, 0, 2, 1}, {0}, {0}},
    {NULL, NETCENTRAL_DIRECTED, 0, {0, 1, 3, 4}, {1, 0, 2, 1}, {1, 2, 1}, {1, 0, 2, 1}},
    {"damaged", 0, 0, {0, 1, 3, 4}, {1, 0, 3, 1}, {0}, {0}},
    {"out of order", 0, 0, {0, 1, 3, 4}, {1, 2, 0, 1}, {0}, {0}},
    {"damaged", 0, 0, {0, 3, 1, 4}, {0, 1, 2, 1}, {0}, {0}},
    {"damaged", 0, 0, {0, 1, 3, 900}, {1, 0, 2, 1}, {0}, {0}},
    {"one end only", 0, 0, {0, 1, 3, 4}, {1, 0, 2, 0}, {0}, {0}},
    {"counts in its header", 0, 2, {0, 1, 3, 4}, {1, 0, 2, 1}, {0}, {0}},
    {"within one side", NETCENTRAL_BIPARTITE, 0, {0, 1, 3, 4}, {1, 0, 2, 1}, {0}, {0}},
    {"in-degrees", NETCENTRAL_DIRECTED, 0, {0, 1, 3, 4}, {1, 0, 2, 1}, {2, 1, 1}, {1, 0, 2, 1}},
    {"transpose", NETCENTRAL_DIRECTED, 0, {0, 1, 3, 4}, {1, 0, 2, 1}, {1, 2, 1}, {2, 0, 2, 1}},
};

START_TEST(a_store_that_breaks_the_rules_is_refused) {
    const struct forgery *f = &forgeries[_i];
    const char *path = scratch_path("g.ncg");
    nci_store_writer *writer;
    OK(nci_store_create(ctx, path, NCI_PACK_NONE, &writer));
    OK(nci_store_put(writer, NCI_SECTION_OFFSETS, f->offsets, sizeof f->offsets));
    OK(nci_store_put(writer, NCI_SECTION_TARGETS, f->targets, sizeof f->targets));
    if (f->flags & NETCENTRAL_DIRECTED) {
        OK(nci_store_put(writer, NCI_SECTION_IN_DEGREES, f->in_degrees, sizeof f->in_degrees));
        OK(nci_store_put(writer, NCI_SECTION_IN_OFFSETS, f->offsets, sizeof f->offsets));
        OK(nci_store_put(writer, NCI_SECTION_IN_TARGETS, f->in_targets, sizeof f->in_targets));
    }
    OK(nci_store_commit(writer, &(nci_store_summary){.flags = f->flags,
                                                     .left_count = f->flags == NETCENTRAL_BIPARTITE,
                                                     .self_loops = f->loops}));
    nci_store_writer_free(writer);
    if (f->cause)
        FAILS(verify_file(path, ""), NETCENTRAL_ERROR_FORMAT, f->cause);
    else
        OK(verify_file(path, ""));
}

START_TEST(sections_may_be_written_side_by_side_and_in_pieces) {
    netcentral_graph *graph = random_graph(9000, 40000, NETCENTRAL_WEIGHTED, 4);
    const nci_csr *csr = &nci_graph_parts(graph)->out;
    const char *path = scratch_path("g.ncg");
    nci_store_summary summary = {.flags = NETCENTRAL_WEIGHTED,
                                 .self_loops = info_count(graph, "self_loops")};
    nci_store_writer *writer;
    OK(nci_store_create(ctx, path, NCI_PACK_NONE, &writer));
    for (int kind = NCI_SECTION_OFFSETS; kind <= NCI_SECTION_WEIGHTS; kind++)
        OK(nci_store_begin(writer, (nci_section_kind)kind));
    for (size_t arc = 0; arc < csr->arc_count; arc++) {
        if (arc <= csr->node_count)
            OK(nci_store_append(writer, NCI_SECTION_OFFSETS, &csr->offsets[arc], 8));
        OK(nci_store_append(writer, NCI_SECTION_TARGETS, &csr->targets[arc], 4));
        OK(nci_store_append(writer, NCI_SECTION_WEIGHTS, &csr->weights[arc], 8));
    }
    for (int kind = NCI_SECTION_WEIGHTS; kind >= NCI_SECTION_OFFSETS; kind--)
        OK(nci_store_end(writer, (nci_section_kind)kind));
    FAILS(nci_store_commit(writer, &(nci_store_summary){.self_loops = summary.self_loops}),
          NETCENTRAL_ERROR_FORMAT, "\"weights\"");
    OK(nci_store_commit(writer, &summary));
    nci_store_writer_free(writer);
    ck_assert_uint_eq(count_scratch_files(), 1);
    assert_same_graph(graph, opened(path, ""));
}

static const char *const mapped_names[] = {"g.ncg", "g.graph"};

START_TEST(overrides_give_what_they_give_on_a_list) {
    const char *list = "0 1 2\n1 0 0.5\n1 2 1\n2 2 4\n3 0 1\n";
    netcentral_graph *graph = parsed(list, "directed=true weighted=true");
    const char *path = saved(graph, mapped_names[_i], "");
    static const char *const overrides[] = {
        "directed=false weighted=true", "directed=true weighted=false",
        "directed=false weighted=false", "directed=true weighted=true in_lists=true"};
    for (size_t i = 0; i < NCI_LENGTH(overrides); i++)
        assert_same_graph(opened(path, overrides[i]), parsed(list, overrides[i]));
    ck_assert(netcentral_graph_flags(opened(path, "in_lists=true")) & NETCENTRAL_IN_NEIGHBORS);

    scratch_file("names", "w\nx\ny\nz\n", 8);
    netcentral_graph *named;
    OK(netcentral_graph_open(ctx, path, options("names=%s", scratch_path("names")), &named));
    ck_assert_uint_eq(node_named(keep_graph(named), "y"), 2);
    scratch_file("names", "w\nx\n", 4);
    FAILS(netcentral_graph_open(ctx, path, options("names=%s", scratch_path("names")), &named),
          NETCENTRAL_ERROR_FORMAT, "has 4 nodes, but `names` lists 2");
}

START_TEST(overrides_of_an_undirected_graph_work_or_are_refused) {
    const char *path = saved(small_graph(3, "0-1 1-1 1-2", false), mapped_names[_i], "");
    assert_same_graph(opened(path, "directed=true"), small_graph(3, "0-1 1-0 1-1 1-2 2-1", true));
    ck_assert_ptr_nonnull(strstr(notices(), "two arcs"));
    FAILS(verify_file(path, "weighted=true"), NETCENTRAL_ERROR_OPTION, "`weighted`");
    FAILS(verify_file(path, "bipartite=true"), NETCENTRAL_ERROR_OPTION, "`bipartite`");
}

START_TEST(a_graph_outlives_the_replacement_of_its_file) {
    netcentral_graph *graph = random_graph(300, 2000, NETCENTRAL_DIRECTED, 5);
    netcentral_graph *mapped = opened(saved(graph, mapped_names[_i], "transpose=false"), "");
    saved(mapped, mapped_names[_i], "");
    saved(small_graph(2, "0-1", false), mapped_names[_i], "");
    assert_same_graph(graph, mapped);
}

START_TEST(a_graph_may_be_empty) {
    for (uint64_t nodes = 0; nodes < 2; nodes++) {
        netcentral_graph *graph = small_graph(nodes, "", true);
        const char *path = saved(graph, mapped_names[_i], "");
        assert_same_graph(graph, opened(path, ""));
        OK(verify_file(path, ""));
    }
}

/* The harness then finds any block that a failure left behind. */
START_TEST(opening_survives_every_memory_limit) {
    const char *path = saved(opened(full_store(), ""), mapped_names[_i], "");
    const netcentral_options *settings = options("directed=false in_memory=true");
    netcentral_status status = NETCENTRAL_ERROR_MEMORY;
    for (uint64_t room = 1; status == NETCENTRAL_ERROR_MEMORY; room += room < 16384 ? 32 : room) {
        netcentral_graph *graph;
        netcentral_context_set_memory_limit(ctx, netcentral_context_memory_used(ctx) + room);
        status = netcentral_graph_open(ctx, path, settings, &graph);
        netcentral_graph_free(graph);
    }
    OK(status);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_checksum_is_xxh64);
    tcase_add_loop_test(tests, a_store_serves_the_rows_that_were_saved, 0, 4);
    tcase_add_test(tests, opening_takes_next_to_no_memory);
    tcase_add_loop_test(tests, a_crawl_costs_and_finds_what_it_does_in_memory, 0, 2);
    tcase_add_test(tests, names_and_attributes_are_kept);
    tcase_add_test(tests, a_store_cut_off_anywhere_is_refused_on_opening);
    tcase_add_test(tests, a_change_to_any_byte_is_found);
    tcase_add_loop_test(tests, a_look_up_checks_its_own_page_only, 0, 2);
    tcase_add_loop_test(tests, a_store_that_breaks_the_rules_is_refused, 0, NCI_LENGTH(forgeries));
    tcase_add_test(tests, sections_may_be_written_side_by_side_and_in_pieces);
    tcase_add_loop_test(tests, overrides_give_what_they_give_on_a_list, 0, 2);
    tcase_add_loop_test(tests, overrides_of_an_undirected_graph_work_or_are_refused, 0, 2);
    tcase_add_loop_test(tests, a_graph_outlives_the_replacement_of_its_file, 0, 2);
    tcase_add_loop_test(tests, a_graph_may_be_empty, 0, 2);
    tcase_add_loop_test(tests, opening_survives_every_memory_limit, 0, 2);
}
