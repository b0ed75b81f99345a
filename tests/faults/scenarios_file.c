/* Reading and writing files. The samples of each format are the fuzzer's seeds. */
#include "faults/scenario.h"

#include "config.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static void open_seed(const scenario *self) {
    const char *path = seed_path(self);
    const netcentral_options *settings = settings_of(self, "open");
    CALL(netcentral_graph_open, ctx, path, settings, &out.graph);
}

static void parse(const scenario *self) {
    const netcentral_options *settings = settings_of(self, "open");
    CALL(netcentral_graph_parse, ctx, self->subject, strlen(self->subject), settings, &out.graph);
}

static void open_with_names(const scenario *self) {
    const char *path = scratch_file("edges", self->subject, strlen(self->subject));
    const netcentral_options *settings = options("names=%s", scratch_file("names", "a\nb\nc\n", 6));
    CALL(netcentral_graph_open, ctx, path, settings, &out.graph);
}

/* What a failed call has taken from a pipe is gone, so each try gets a full one. */
static const char *filled_pipe(const char *text) {
    int ends[2];
    REQUIRE(pipe(ends) == 0 && dprintf(ends[1], "%s", text) > 0);
    REQUIRE(dup2(ends[0], STDIN_FILENO) == STDIN_FILENO);
    close(ends[0]);
    close(ends[1]);
    return "-";
}

static void open_pipe(const scenario *self) {
    CALL(netcentral_graph_open, ctx, filled_pipe(self->subject), NULL, &out.graph);
}

static const char *saved(netcentral_graph *graph, const char *name) {
    const char *path = scratch_path(name);
    OK(netcentral_graph_save(ctx, graph, path, NULL));
    return path;
}

static void open_saved(const scenario *self) {
    const char *path = saved(graph_of(self), self->subject);
    const netcentral_options *settings = settings_of(self, "open");
    CALL(netcentral_graph_open, ctx, path, settings, &out.graph);
}

static void open_words(const scenario *self) {
    const char *path = scratch_path("words.txt");
    FILE *file = fopen(path, "w");
    REQUIRE(file);
    for (uint64_t i = 0; i < self->nodes; i++)
        fprintf(file, "a-longer-name-%" PRIu64 " name-%" PRIu64 "\n", i % 997, i % 89);
    fclose(file);
    CALL(netcentral_graph_open, ctx, path, NULL, &out.graph);
}

/* As many nodes as the new graph has, so that a mixture of the two looks sound. */
static const char *old_file(const scenario *self) {
    const char *path = saved(random_graph(24, 72, self->flags, 2), self->subject);
    guard_file(path);
    return path;
}

static void save(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    const netcentral_options *settings = settings_of(self, "save");
    const char *path = old_file(self);
    CALL(netcentral_graph_save, ctx, graph, path, settings);
}

static void check_save(const scenario *self) {
    const netcentral_options *settings = settings_of(self, "save");
    const char *path = scratch_path(self->subject);
    CALL(netcentral_save_check, ctx, path, settings);
    answer_text(access(path, F_OK) == 0 ? "made" : "not made");
    REQUIRE(access(path, F_OK) != 0);
}

static void convert(const scenario *self) {
    const char *input = saved(graph_of(self), "input.csv"), *output = old_file(self);
    const netcentral_options *reading = options("%s", ""), *writing = settings_of(self, "save");
    CALL(netcentral_graph_convert, ctx, input, output, reading, writing);
}

static void convert_pairs(const scenario *self) {
    const char *input = seed_path(&(scenario){.subject = "../../abi/1.1/pairs.ncg"});
    const char *output = old_file(self);
    CALL(netcentral_graph_convert, ctx, input, output, NULL, NULL);
}

/* The limit leaves room for the buffers, and for fewer edges than the file has. */
static void convert_on_disk(const scenario *self) {
    const char *input = scratch_path("input.txt"), *output = old_file(self);
    FILE *file = fopen(input, "w");
    REQUIRE(file);
    for (uint64_t i = 0; i < self->nodes; i++)
        fprintf(file, "%" PRIu64 " %" PRIu64 " 2\n", i % 97, i % 89);
    fclose(file);
    const netcentral_options *reading = options("directed=1 weighted=1");
    const netcentral_options *writing = settings_of(self, "save");
    netcentral_context_set_memory_limit(ctx, 96 * self->nodes);
    CALL(netcentral_graph_convert, ctx, input, output, reading, writing);
}

static void annotate(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    netcentral_result *scores, *bad_scores;
    OK(netcentral_pagerank(ctx, graph_in_memory(self), NULL, NULL, 0, 5, NULL, &scores));
    OK(netcentral_labels_from_arrays(ctx, &(uint64_t){24}, &(const char *){"a"}, 1, &bad_scores));
    keep_result(scores);
    keep_result(bad_scores);
    CALL(netcentral_graph_annotate, ctx, graph, OR_BAD(scores, bad_scores), OPTIONAL("rank_"),
         &out.graph);
}

static void annotate_edges(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    const netcentral_options *chosen = options("edges=1 k=3");
    CALL(netcentral_run, ctx, "betweenness", ALWAYS(graph), NULL, chosen, &out.result);
    const netcentral_result *scores = out.result;
    CALL(netcentral_graph_annotate, ctx, graph, scores, NULL, &out.graph);
    graph = out.graph;
    CALL(netcentral_graph_annotate, ctx, graph, scores, OPTIONAL("again_"), &out.graph);
}

static void annotate_from_file(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    const char *path = scratch_file("scores.csv", self->subject, strlen(self->subject));
    CALL(netcentral_graph_annotate_from_file, ctx, graph, path, OPTIONAL("rank_"), &out.graph);
}

static void read_queries(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    const char *path = scratch_file("queries", self->subject, strlen(self->subject));
    const netcentral_options *settings = options("skip_unknown=1");
    const netcentral_input file[] = {{"queries", path, NULL}, {0}};
    const netcentral_input names[] = {{"from", "x", NULL}, {"from", "1", NULL}, {0}};
    CALL(netcentral_run_input, ctx, "pagerank", graph, file, settings, &out.result);
    CALL(netcentral_run_input, ctx, "pagerank", graph, names, settings, &out.result);
}

static void read_nodes(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    const char *path = scratch_file("nodes.csv", self->subject, strlen(self->subject));
    const netcentral_options *settings = settings_of(self, "nodes");
    CALL(netcentral_nodes_read, ctx, OPTIONAL(graph), path, settings, &out.result);
    CALL(netcentral_nodes_read, ctx, NULL, path, settings, &out.result);
}

static void read_degrees(const scenario *self) {
    const char *path = seed_path(self);
    const netcentral_options *settings = settings_of(self, "degrees");
    CALL(netcentral_degrees_read, ctx, path, settings, &out.result);
}

static void read_features(const scenario *self) {
    const char *path = seed_path(self);
    const netcentral_options *settings = settings_of(self, "features");
    CALL(netcentral_graph_from_feature_file, ctx, path, settings, &out.graph,
         OPTIONAL(&out.result));
}

static void write_blocks(const scenario *self) {
    static const uint64_t nodes[] = {3, 1, 2}, beyond[] = {3, 1, 24};
    static const char *const classes[] = {"red", "blue", "red"};
    netcentral_graph *graph = graph_of(self);
    netcentral_result *labels, *bad_labels;
    OK(netcentral_labels_from_arrays(ctx, nodes, classes, 3, &labels));
    OK(netcentral_labels_from_arrays(ctx, beyond, classes, 3, &bad_labels));
    keep_result(labels);
    keep_result(bad_labels);
    const char *path = scratch_file("blocks.txt", "old\n", 4);
    guard_file(path);
    CALL(netcentral_labels_write_blocks, ctx, graph, OR_BAD(labels, bad_labels), path,
         OPTIONAL("colours"));
}

const scenario conversion_on_disk = {convert_on_disk, "transpose=1", MEMORY, 0, "out.ncg", 60000};

const scenario file_scenarios[] = {
    {open_seed, "format=adjlist", .subject = "adjlist/small.adjlist"},
    {open_seed, "", .subject = "csv/excel.csv"},
    {open_seed, "", .subject = "csv/gephi.csv"},
    {open_seed, "", .subject = "csv/legacy.tsv"},
    {open_seed, "", .subject = "dimacs/flow.min"},
    {open_seed, "edge_attributes=1", .subject = "dot/subgraphs.gv"},
    {open_seed, "", .subject = "edgelist/konect.txt"},
    {open_seed, "", .subject = "edgelist/networkx.txt"},
    {open_seed, "in_lists=1", .subject = "edgelist/snap.txt"},
    {open_seed, "", .subject = "gml/pair.gml"},
    {open_seed, "", .subject = "json/bare.json"},
    {open_seed, "", .subject = "json/d3.json"},
    {open_seed, "edge_attributes=1", .subject = "json/networkx.json"},
    {open_seed, "", .subject = "json/pair.cyjs"},
    {open_seed, "", .subject = "json/tuples.json"},
    {open_seed, "format=matrix", .subject = "matrix/pandas.csv"},
    {open_seed, "", .subject = "metis/weights.graph"},
    {open_seed, "", .subject = "mtx/symmetric.mtx"},
    {open_seed, "", .subject = "ncg/attributes.ncg"},
    {open_seed, "in_memory=1", .subject = "ncg/names.ncg"},
    {open_seed, "directed=0", .subject = "ncg/directed.ncg"},
    {open_seed, "", .subject = "npy/dense.npy"},
    {open_seed, "", .subject = "npy/edge_index.npy"},
    {open_seed, "", .subject = "packed/people.tgf"},
    {open_seed, "", .subject = "pajek/mixed.net"},
    {open_seed, "", .subject = "pajek/project.paj"},
    {open_seed, "", .subject = "pajek/two-mode.net"},
    {parse, "weighted=1", .subject = "a b 0.5\nb c 1.25e-40\n"},
    {parse, "encoding=cp1251", .subject = "\xe0 \xe1\n"},
    {open_with_names, "", .subject = "0 1\n1 2\n"},
    {open_pipe, "", .subject = "0 1\n1 2\n"},
    {open_saved, "", PAGED, BOTH, "named.graph"},
    {open_saved, "in_memory=1", MEMORY, DIRECTED, "loaded.graph"},
    {open_saved, "", MEMORY, WEIGHTED, "large.txt", 9000},
    {open_words, "", .nodes = 40000},
    {save, "", MEMORY, BOTH, "out.txt"},
    {save, "", PAGED, WEIGHTED, "out.csv"},
    {save, "output_format=matlab", MEMORY, BOTH, "out.txt"},
    {save, "", SCANNED, WEIGHTED, "out.mtx"},
    {save, "", PAGED, BOTH, "out.ncg"},
    {save, "", BVGRAPH, DIRECTED, "out.ncg"},
    {save, "transpose=0", STORE, BOTH, "out.graph"},
    {save, "", MEMORY, DIRECTED, "out.graph"},
    {save, "", BVGRAPH, BOTH, "out.ncg", 8500},
    {check_save, "", .subject = "out.csv"},
    {convert, "", MEMORY, BOTH, "out.ncg"},
    {convert, "", MEMORY, WEIGHTED, "out.mtx"},
    {convert_pairs, "", MEMORY, 0, "out.ncg"},
    {convert_pairs, "", MEMORY, 0, "out.graphml"},
    {convert_on_disk, "transpose=1", MEMORY, 0, "out.ncg", 60000},
    {annotate, "", MEMORY},
    {annotate, "", PAGED},
    {annotate_edges, "", MEMORY},
    {annotate_from_file, "", STORE, .subject = "node,score,class\n1,0.5,a\n2,0.25,b\n"},
    {read_nodes, "skip_unknown=1", MEMORY, .subject = "x\n1\n2\n"},
    {read_queries, "", MEMORY, .subject = "a,1,2\nb,x,1\nc,2,1\na,3,1\n"},
    {read_queries, "", MEMORY, .subject = "[{\"query\": \"a\", \"node\": 1}]"},
    {read_nodes, "", PAGED, .subject = "node,score\nn1,0.25\nn2,0.5\n"},
    {read_nodes, "", MEMORY, .subject = "1\n2\n"},
    {read_nodes, "merge_lookalikes=1", MEMORY, .subject = "gene\n1.00\n2\n"},
    {read_degrees, "", .subject = "degrees/histogram.txt"},
    {read_degrees, "", .subject = "degrees/top.json"},
    {read_features, "k=1", .subject = "features/table.csv"},
    {read_features, "k=1", .subject = "features/dense.npy"},
    {write_blocks, "", PAGED},
#if NCI_HAVE_EXPAT
    {open_seed, "", .subject = "gexf/pair.gexf"},
    {open_seed, "", .subject = "graphml/sides.graphml"},
#endif
    {save, "", PAGED, BOTH, "out.graphml"},
#if NCI_HAVE_ZLIB
    {open_seed, "", .subject = "npz/csr.npz"},
    {open_seed, "", .subject = "npz/coo.npz"},
    {open_seed, "", .subject = "npz/bsr-fortran.npz"},
    {open_seed, "", .subject = "npz/dia-fortran.npz"},
    {open_seed, "", .subject = "npz/edges.npz"},
    {open_seed, "", .subject = "archive/notes.zip"},
    {open_seed, "", .subject = "packed/one.zip"},
    {open_seed, "", .subject = "packed/snap.gz"},
    {save, "", MEMORY, WEIGHTED, "out.txt.gz"},
    {save, "", MEMORY, WEIGHTED, "out.ncg.gz"},
#endif
#if NCI_HAVE_ARCHIVE
    {open_seed, "", .subject = "archive/konect.tar.bz2"},
    {open_seed, "member=g.edges", .subject = "archive/notes.tar"},
    {open_seed, "", .subject = "archive/path.xz"},
#endif
#if NCI_HAVE_ZSTD
    {open_seed, "", .subject = "packed/raw.zst"},
    {save, "", MEMORY, WEIGHTED, "out.txt.zst"},
#endif
    {0},
};
