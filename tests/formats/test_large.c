/* Lists long enough for many blocks, threads and runs on disk. The reader is checked against
 * netcentral_graph_from_named_edges, which parses nothing, and conversion against saving. */
#include "base/random.h"
#include "formats/describe.h"

#include <netcentral/save.h>

#include <dirent.h>

typedef enum naming { DENSE, GAPS, SPARSE, ALL_LENGTHS, LATE_WORD, WORDS, QUOTED, NAMINGS } naming;

enum { NAME_SIZE = 32, EDGES = 90000, NODES = 3000 };

typedef struct list {
    char names[2][EDGES][NAME_SIZE];
    const char *ends[2][EDGES];
    double weights[EDGES];
} list;

static void spell(naming kind, uint64_t node, size_t edge, char name[NAME_SIZE]) {
    uint64_t number = kind == GAPS ? 5 + 7 * node : kind == SPARSE ? node * 1000003 : node + 1;
    if (kind == ALL_LENGTHS)
        number = nci_mix(node) >> node % 64;
    const char *form = kind == WORDS || (kind == LATE_WORD && edge > EDGES - 9) ? "n%llu"
                       : kind == QUOTED                                         ? "a,\n%llu"
                                                                                : "%llu";
    snprintf(name, NAME_SIZE, form, (unsigned long long)number);
}

/* Skewed, so that edges repeat. With `symmetric`, each is followed by its reverse. */
static list *make_list(naming kind, bool symmetric) {
    static list edges;
    for (size_t i = 0; i < EDGES; i++) {
        uint64_t draw = nci_mix(symmetric ? i / 2 : i);
        for (size_t end = 0; end < 2; end++) {
            uint64_t bits = nci_mix(draw + (symmetric ? (end + i) % 2 : end));
            spell(kind, (bits % NODES) >> (bits >> 62) * 2, i, edges.names[end][i]);
            edges.ends[end][i] = edges.names[end][i];
        }
        edges.weights[i] = (double)(draw % 1000) / 7;
    }
    return &edges;
}

static const char *write_list(const list *edges, const char *head, const char *form) {
    const char *path = scratch_path("list.txt");
    FILE *out = fopen(path, "w");
    fputs(head, out);
    for (size_t i = 0; i < EDGES; i++)
        fprintf(out, form, edges->ends[0][i], edges->ends[1][i], edges->weights[i]);
    fclose(out);
    return path;
}

static void expect_same_files(const char *a, const char *b) {
    FILE *files[2] = {fopen(a, "rb"), fopen(b, "rb")};
    char bytes[2][4096];
    for (size_t got = 1, at = 0; got > 0; at += got) {
        got = fread(bytes[0], 1, sizeof bytes[0], files[0]);
        if (fread(bytes[1], 1, sizeof bytes[1], files[1]) != got ||
            memcmp(bytes[0], bytes[1], got) != 0)
            ck_abort_msg("the stores differ in the page at %zu", at);
    }
    fclose(files[0]);
    fclose(files[1]);
}

static const char *save(netcentral_graph *graph, const char *name) {
    const char *path = scratch_path(name);
    OK(netcentral_graph_save(ctx, graph, path, NULL));
    netcentral_graph_free(graph);
    return path;
}

static const char *open_and_save(const char *path, const netcentral_options *settings) {
    netcentral_graph *graph;
    OK(netcentral_graph_open(ctx, path, settings, &graph));
    return save(graph, "opened.ncg");
}

START_TEST(reads_what_was_written) {
    naming kind = (naming)(_i % NAMINGS);
    bool fancy = _i >= NAMINGS;
    const list *edges = make_list(kind, false);
    const char *form = kind == QUOTED ? "\"%s\",\"%s\",%.17g\n"
                       : fancy        ? "%s,%s,%.17g\r\n"
                                      : "%s\t%s\n";
    const char *path = write_list(edges, "", form),
               *shape = fancy ? "directed=true bipartite=true" : "";
    netcentral_graph *graph;
    OK(netcentral_graph_from_named_edges(ctx, edges->ends[0], edges->ends[1],
                                         fancy ? edges->weights : NULL, EDGES, options("%s", shape),
                                         &graph));
    const char *wanted = save(graph, "wanted.ncg");
    for (uint32_t threads = 1; threads <= 8; threads += 7) {
        netcentral_context_set_threads(ctx, threads);
        expect_same_files(open_and_save(path, options("weighted=%d %s", fancy, shape)), wanted);
    }
}
END_TEST

START_TEST(names_a_late_line_at_any_thread_count) {
    list *edges = make_list(DENSE, false);
    edges->ends[1][70000] = edges->ends[1][80000] = "";
    const char *path = write_list(edges, "# two lines\n\n", "%s %s\n");
    netcentral_graph *graph;
    netcentral_context_set_threads(ctx, (uint32_t)_i);
    FAILS(netcentral_graph_open(ctx, path, NULL, &graph), NETCENTRAL_ERROR_FORMAT,
          "list.txt, line 70003:");
}
END_TEST

static const struct {
    naming kind;
    bool symmetric;
    const char *head, *form, *settings;
} conversions[] = {
    {DENSE, false, "", "%s %s\n", ""},
    {GAPS, false, "", "%s %s\n", "directed=true"},
    {GAPS, false, "", "%s %s\n", "bipartite=true"},
    {SPARSE, false, "", "%s %s %g\n", "weighted=true"},
    {DENSE, true, "", "%s %s %.0f\n", "weighted=true"},
    {DENSE, true, "# Directed\n", "%s %s\n", ""},
    {LATE_WORD, false, "# Directed\n", "%s %s %g\n", "weighted=true in_lists=true"},
    {WORDS, false, "Source,Target,Weight\n", "%s,%s,%g\n", "bipartite=true directed=true"},
    {DENSE, false, "%%MatrixMarket matrix coordinate real general\n4000 4000 90000\n", "%s %s %g\n",
     ""},
};

enum { SMALL_LIMIT = 3 << 20 };

static void expect_same_conversion(const char *path, const netcentral_options *settings,
                                   uint32_t threads) {
    const char *wanted = open_and_save(path, settings), *output = scratch_path("converted.ncg");
    netcentral_context_set_threads(ctx, threads);
    netcentral_context_set_memory_limit(ctx, SMALL_LIMIT);
    OK(netcentral_graph_convert(ctx, path, output, settings, NULL));
    expect_same_files(output, wanted);
}

START_TEST(converts_on_disk_as_in_memory) {
    const list *edges = make_list(conversions[_i].kind, conversions[_i].symmetric);
    const char *path = write_list(edges, conversions[_i].head, conversions[_i].form);
    expect_same_conversion(path, options("%s", conversions[_i].settings), 1 + (uint32_t)_i % 3 * 4);
}
END_TEST

/* The last line changes what all the edges on disk mean. */
START_TEST(converts_when_the_file_says_more_at_its_end) {
    const char *path = _i ? write_list(make_list(DENSE, false), "", "%s %s {}\n")
                          : write_list(make_list(GAPS, false), "Source,Target,Weight,Type\n",
                                       "%s,%s,%g,Undirected\n");
    FILE *out = fopen(path, "a");
    fputs(_i ? "1 2 {'weight': 0.25}\n" : "5,12,1,Directed\n", out);
    fclose(out);
    expect_same_conversion(path, NULL, 2);
    netcentral_graph *graph;
    OK(netcentral_graph_open(ctx, scratch_path("converted.ncg"), NULL, &graph));
    ck_assert(netcentral_graph_flags(keep_graph(graph)) &
              (_i ? NETCENTRAL_WEIGHTED : NETCENTRAL_DIRECTED));
}
END_TEST

static void cancel_at(void *wanted, const char *stage, uint64_t done, uint64_t total) {
    (void)done, (void)total;
    if (strcmp(stage, wanted) == 0)
        netcentral_context_cancel(ctx);
}

START_TEST(a_cancelled_conversion_leaves_the_old_output) {
    static char stages[][16] = {"reading", "numbering nodes", "sorting edges", "writing"};
    const char *path = write_list(make_list(GAPS, false), "", "%s %s\n");
    const char *output = scratch_file("old.ncg", "old", 3);
    netcentral_context_set_memory_limit(ctx, SMALL_LIMIT);
    netcentral_context_set_progress(ctx, cancel_at, stages[_i]);
    FAILS(netcentral_graph_convert(ctx, path, output, NULL, NULL), NETCENTRAL_CANCELLED, "");
    expect_same_files(output, scratch_file("copy", "old", 3));

    size_t entries = 0;
    DIR *folder = opendir(scratch_path(""));
    while (readdir(folder))
        entries++;
    closedir(folder);
    ck_assert_uint_eq(entries, 5); /* the three above, "." and ".." */
}
END_TEST

/* As the limit rises, ever later allocations fail; the harness checks that nothing is left. */
START_TEST(any_memory_limit_is_refused_cleanly) {
    const char *path = write_list(make_list(LATE_WORD, false), "", "%s %s\n");
    netcentral_status status = NETCENTRAL_ERROR_MEMORY;
    uint64_t limit = 0;
    while (status == NETCENTRAL_ERROR_MEMORY && (limit += 1 << 15) < SMALL_LIMIT) {
        netcentral_context_set_memory_limit(ctx, limit);
        status = netcentral_graph_convert(ctx, path, scratch_path("out.ncg"), NULL, NULL);
    }
    OK(status);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, reads_what_was_written, 0, 2 * NAMINGS);
    tcase_add_loop_test(tests, names_a_late_line_at_any_thread_count, 1, 4);
    tcase_add_loop_test(tests, converts_on_disk_as_in_memory, 0,
                        sizeof conversions / sizeof *conversions);
    tcase_add_loop_test(tests, converts_when_the_file_says_more_at_its_end, 0, 2);
    tcase_add_loop_test(tests, a_cancelled_conversion_leaves_the_old_output, 0, 4);
    tcase_add_test(tests, any_memory_limit_is_refused_cleanly);
}
