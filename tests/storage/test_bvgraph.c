#include "storage/files.h"

#include "base/random.h"
#include "graph/crawl.h"
#include "storage/bvgraph/bits.h"

#include <sys/stat.h>
#include <unistd.h>

/* Like a crawl: a list has much of an earlier one, a run of nearby nodes and a few others. */
static netcentral_graph *crawl_like(uint64_t n, bool weighted, uint64_t seed) {
    enum { MOST = 40 };
    uint64_t *sources = calloc(n * MOST, sizeof *sources), *targets = calloc(n * MOST, 8);
    double *weights = calloc(n * MOST, sizeof *weights);
    ck_assert(sources && targets && weights);
    nci_random random = {seed};
    size_t count = 0;
    for (uint64_t v = 0; v < n; v++) {
        size_t first = count;
        uint64_t model = v - 1 - nci_random_below(&random, 4), run = nci_random_below(&random, 9);
        for (size_t i = first; i-- > 0 && sources[i] + 4 >= v && count - first < MOST / 2;)
            if (sources[i] == model && nci_random_below(&random, 8) > 0)
                targets[count++] = targets[i];
        for (uint64_t i = 0; i < run; i++)
            targets[count++] = (v + n - 3 + i) % n;
        for (uint64_t i = nci_random_below(&random, 3); i > 0; i--)
            targets[count++] = nci_random_below(&random, n);
        for (size_t i = first; i < count; i++) {
            sources[i] = v;
            weights[i] = (double)nci_random_below(&random, 20);
        }
    }
    netcentral_graph *graph;
    OK(netcentral_graph_from_edges(ctx, n, sources, targets, weighted ? weights : NULL, count,
                                   options("directed=true in_lists=true"), &graph));
    free(sources);
    free(targets);
    free(weights);
    return keep_graph(graph);
}

START_TEST(the_fast_codes_agree_with_the_plain_ones) {
    unsigned char bytes[4096];
    nci_random random = {1};
    for (size_t i = 0; i < sizeof bytes; i++) /* ever longer runs of zeros */
        bytes[i] = nci_random_below(&random, sizeof bytes) < i ? 0 : nci_random_bits(&random) & 255;
    nci_code code = {_i ? NCI_ZETA : NCI_UNARY, (uint32_t)_i};
    size_t differences = 0, sound = 0;
    for (uint64_t at = 0; at < 8 * sizeof bytes; at++) {
        nci_bits fast = {bytes, sizeof bytes, at, false, false}, plain = fast;
        differences += nci_bits_read(&fast, code) != nci_bits_read_slowly(&plain, code) ||
                       fast.at != plain.at || fast.failed != plain.failed;
        sound += nci_bits_are_sound(&plain);
    }
    ck_assert_uint_eq(differences, 0);
    ck_assert_uint_gt(sound, sizeof bytes);
}

static const char *const settings[] = {"", "bv_window=0", "bv_window=1 bv_chain=1000000",
                                       "bv_window=100 bv_chain=1"};

START_TEST(lists_decode_in_any_order_with_or_without_offsets) {
    netcentral_graph *graph = crawl_like(700, _i % 2, 1);
    const char *path = saved(graph, "g.graph", settings[_i]);
    for (int round = 0; round < 2; round++) {
        netcentral_graph *decoded = opened(path, round ? "in_memory=true" : "");
        ck_assert(netcentral_graph_flags(decoded) & NETCENTRAL_IN_NEIGHBORS);
        for (uint64_t i = 0; i < 700; i++)
            assert_same_row(graph, decoded, i * 291 % 700, NETCENTRAL_OUT);
        assert_same_graph(graph, decoded);
        unlink(scratch_path("g.offsets"));
        unlink(scratch_path("g.labeloffsets"));
        unlink(scratch_path("g-t.offsets"));
    }
}

static off_t size_of(const char *path) {
    struct stat info;
    ck_assert_int_eq(stat(path, &info), 0);
    return info.st_size;
}

START_TEST(copying_makes_similar_lists_smaller) {
    netcentral_graph *graph = crawl_like(2000, false, 2);
    ck_assert_int_lt(size_of(saved(graph, "copied.graph", "")) * 5,
                     size_of(saved(graph, "plain.graph", "bv_window=0")) * 4);
}

START_TEST(a_store_made_from_a_bvgraph_is_the_one_made_from_memory) {
    netcentral_graph *graph = crawl_like(200, true, 3);
    netcentral_graph *decoded = opened(saved(graph, "g.graph", ""), "");
    netcentral_graph *loaded;
    OK(netcentral_graph_load(ctx, decoded, &loaded));
    assert_same_bytes(saved(decoded, "a.ncg", ""), saved(keep_graph(loaded), "b.ncg", ""));
}

static void assert_same_in_degrees(netcentral_graph *graph, netcentral_graph *decoded) {
    nci_crawl crawls[2];
    OK(nci_crawl_init(ctx, &crawls[0], graph, NULL, NETCENTRAL_UNLIMITED));
    OK(nci_crawl_init(ctx, &crawls[1], decoded, NULL, NETCENTRAL_UNLIMITED));
    for (uint64_t id = 0; id < netcentral_graph_node_count(graph); id += 37) {
        uint32_t node = 0;
        for (int i = 0; i < 2; i++) {
            OK(nci_crawl_intern(ctx, &crawls[i], id, &node));
            OK(nci_crawl_look_up(ctx, &crawls[i], &node, 1, NETCENTRAL_IN));
        }
        ck_assert_uint_eq(nci_crawl_degree(&crawls[0], node, NETCENTRAL_IN),
                          nci_crawl_degree(&crawls[1], node, NETCENTRAL_IN));
    }
    nci_crawl_free(&crawls[0]);
    nci_crawl_free(&crawls[1]);
}

START_TEST(in_degrees_come_from_the_transpose_or_from_a_scan) {
    netcentral_graph *graph = crawl_like(40000, false, 4);
    netcentral_context_set_threads(ctx, _i == 2 ? 3 : 1);
    assert_same_in_degrees(graph, opened(saved(graph, "g.graph", _i ? "transpose=false" : ""), ""));
    ck_assert_int_eq(strstr(notices(), "no transpose") != NULL, _i > 0);
}

/* Both graphs have three nodes and two arcs. */
START_TEST(files_left_by_an_earlier_graph_are_not_used) {
    saved(parsed("a b 2\nb c 3\n", "directed=true weighted=true in_lists=true"), "g.graph", "");
    netcentral_graph *graph = small_graph(3, "0-2 1-2", true);
    netcentral_graph *decoded = opened(saved(graph, "g.graph", "transpose=false"), "");
    ck_assert_ptr_nonnull(strstr(notices(), "not used as its transpose"));
    ck_assert_uint_eq(node_named(decoded, "2"), 2);
    assert_same_graph(graph, decoded);
    assert_same_in_degrees(graph, decoded);
}

static const char *const parts[] = {"g.graph",        "g.offsets", "g.labels",
                                    "g.labeloffsets", "g-t.graph", "g-t.labels"};

/* Only the padding may be lost or changed without harm. */
START_TEST(a_damaged_or_cut_off_file_is_refused) {
    static contents file;
    const char *path = saved(crawl_like(24, true, 5), "g.graph", "");
    read_contents(scratch_path(parts[_i]), &file);
    size_t used = file.size;
    while (file.bytes[used - 1] == 0)
        used--;
    for (size_t at = 0; at < used; at++) {
        char bit = (char)(0x80 >> (at + 1 < used ? at % 8 : 0));
        scratch_file(parts[_i], file.bytes, at);
        FAILS(verify_file(path, ""), NETCENTRAL_ERROR_FORMAT, "cut off");
        file.bytes[at] ^= bit;
        scratch_file(parts[_i], file.bytes, file.size);
        FAILS(verify_file(path, ""), NETCENTRAL_ERROR_FORMAT, "");
        file.bytes[at] ^= bit;
    }
    scratch_file(parts[_i], file.bytes, file.size);
    OK(verify_file(path, ""));
}

static const struct {
    const char *text, *cause; /* NULL if it is the same list */
} other_names[] = {
    {"ann\r\nbob\r\ncy\r\n", NULL}, {"ann\nbob\n", "2 names for 3 nodes"},
    {"ann\nbob\nc", "cut off"},     {"ann\nbob\ncy\ndi", "cut off"},
    {"ann\nbob\ncz\n", "digest"},   {"bob\nann\ncy\n", "digest"},
    {"an\nnbob\ncy\n", "digest"},   {"x\ny\nz\n", "another graph's"},
};

START_TEST(only_the_names_that_were_written_are_taken) {
    const char *text = other_names[_i].text;
    saved(parsed("ann bob\nbob cy\n", "directed=true in_lists=true"), "g.graph", "");
    for (int transposed = 0; transposed < 2; transposed++) {
        const char *path = scratch_path(transposed ? "g-t" : "g");
        scratch_file(transposed ? "g-t.names" : "g.names", text, strlen(text));
        netcentral_graph *graph;
        if (other_names[_i].cause)
            FAILS(netcentral_graph_open(ctx, path, NULL, &graph), NETCENTRAL_ERROR_FORMAT,
                  other_names[_i].cause);
        else
            ck_assert_uint_eq(node_named(opened(path, ""), "cy"), 2);
        OK(netcentral_graph_open(ctx, path,
                                 options("names=%s", scratch_file("own", "p\nq\nr\n", 6)), &graph));
        netcentral_graph_free(graph);
    }
}

static const struct {
    const char *line, *cause;
    netcentral_status status;
} bad_properties[] = {
    {"nodes=4000000000", "cannot hold 4000000000 nodes", NETCENTRAL_ERROR_FORMAT},
    {"nodes=5000000000", "\"nodes\" is \"5000000000\"", NETCENTRAL_ERROR_FORMAT},
    {"nodes=-1", "\"nodes\" is \"-1\"", NETCENTRAL_ERROR_FORMAT},
    {"arcs=9", "has 2 arcs, but its properties say 9", NETCENTRAL_ERROR_FORMAT},
    {"version=2", "\"version\"", NETCENTRAL_ERROR_FORMAT},
    {"zetak=0", "no zeta code", NETCENTRAL_ERROR_FORMAT},
    {"endianness=middle", "endianness", NETCENTRAL_ERROR_FORMAT},
    {"netcentral.undirected=1", "both ends", NETCENTRAL_ERROR_FORMAT},
    {"netcentral.names=1", "g.names", NETCENTRAL_ERROR_IO},
    {"compressionflags=RESIDUALS_MORSE", "RESIDUALS_MORSE", NETCENTRAL_ERROR_UNSUPPORTED},
    {"graphclass=it.unimi.dsi.webgraph.EFGraph", "EFGraph", NETCENTRAL_ERROR_UNSUPPORTED},
    {"labelspec=org.example.Colour(c)", "`weighted=false`", NETCENTRAL_ERROR_UNSUPPORTED},
};

START_TEST(bad_properties_are_named) {
    static contents file;
    const char *path = saved(small_graph(3, "0-1 1-2", true), "g.graph", "transpose=false");
    read_contents(scratch_path("g.properties"), &file);
    size_t length = strlen(bad_properties[_i].line);
    memcpy(file.bytes + file.size, bad_properties[_i].line, length);
    scratch_file("g.properties", file.bytes, file.size + length);
    FAILS(verify_file(path, ""), bad_properties[_i].status, bad_properties[_i].cause);
}

START_TEST(any_of_its_names_opens_it_but_other_files_are_not_taken_for_one) {
    netcentral_graph *graph = small_graph(3, "0-1 1-2", true);
    saved(graph, "g.graph", "");
    assert_same_graph(graph, opened(scratch_path("g"), ""));
    assert_same_graph(graph, opened(scratch_path("g.properties"), ""));
    assert_same_graph(small_graph(3, "1-0 2-1", true), opened(scratch_path("g-t"), ""));
    ck_assert_uint_eq(info_count(opened(scratch_file("g", "5 6\n", 4), ""), "nodes"), 2);
    scratch_file("list.properties", "colour=red\n", 11);
    ck_assert_uint_eq(
        info_count(opened(scratch_file("list.graph", "a b\nb c\nc d\n", 12), ""), "nodes"), 4);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_fast_codes_agree_with_the_plain_ones, 0, 8);
    tcase_add_loop_test(tests, lists_decode_in_any_order_with_or_without_offsets, 0,
                        NCI_LENGTH(settings));
    tcase_add_test(tests, copying_makes_similar_lists_smaller);
    tcase_add_test(tests, a_store_made_from_a_bvgraph_is_the_one_made_from_memory);
    tcase_add_loop_test(tests, in_degrees_come_from_the_transpose_or_from_a_scan, 0, 3);
    tcase_add_test(tests, files_left_by_an_earlier_graph_are_not_used);
    tcase_add_loop_test(tests, a_damaged_or_cut_off_file_is_refused, 0, NCI_LENGTH(parts));
    tcase_add_loop_test(tests, only_the_names_that_were_written_are_taken, 0,
                        NCI_LENGTH(other_names));
    tcase_add_loop_test(tests, bad_properties_are_named, 0, NCI_LENGTH(bad_properties));
    tcase_add_test(tests, any_of_its_names_opens_it_but_other_files_are_not_taken_for_one);
}
