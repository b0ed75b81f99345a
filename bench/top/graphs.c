/* The graphs that the methods are measured on. */
#include "trial.h"

#include <netcentral/generate.h>
#include <netcentral/io.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

netcentral_context *ctx;

static const subject fixed_subjects[] = {
    {"Enron", "communication", "email-Enron.txt.gz", "", "earlier"},
    {"as-22july06", "internet", "as-22july06.gml.gz", "", "earlier"},
    {"astro-ph", "co-authorship", "astro-ph.graph.gz", "", "earlier"},
    {"cnr-2000", "web", "cnr-2000/cnr-2000.graph", "", "earlier"},
    {"Slashdot", "social", "soc-Slashdot0902.txt.gz", "", "earlier"},
    {"wiki-Vote", "social", "wiki-Vote.txt.gz", "", "earlier"},
    {"higgs", "communication", "higgs-mention_network.edgelist.gz", "directed=true", "earlier"},
    {"facebook", "social", "musae-facebook/facebook_edges.csv.gz", "", "earlier"},
    {"pubmed", "citation", "pubmed/edges.tsv.gz", "", "earlier"},
    {"cnr-transposed", "web", "cnr-2000/cnr-2000-t.graph", "", "earlier"},
    {"cnr-undirected", "web", "cnr-2000/cnr-2000.graph", "directed=false", "earlier"},
    {"higgs-undirected", "communication", "higgs-mention_network.edgelist.gz", "", "earlier"},
    {"cora-citations", "citation", "formats/cora.edges", "directed=true", "earlier"},
    {"citeseer-citations", "citation", "citeseer/edges.tsv", "directed=true source=2 target=1",
     "earlier"},
    {"citeseer", "citation", "citeseer/edges.tsv", "", "earlier"},
    {"hep-th", "co-authorship", "formats/hep-th.graph", "", "earlier"},
    {"lastfm-asia", "social", "lastfm-asia/edges.csv", "", "earlier"},
    {"movielens", "bipartite", "movielens-small/ratings.csv.gz", "bipartite=true", "earlier"},
    {"attachment", "model", "pa", "nodes=100000 mean_degree=6", "generated"},
    {"attachment-directed", "model", "cpa", "nodes=100000 mean_degree=6 classes=40 directed=true",
     "generated"},
    {"communities", "model", "sbm",
     "nodes=100000 edges=1000000 classes=100 xi=0.5 mixing=0.05 shuffle=true", "generated"},
    {"configuration", "model", "cm", "nodes=1000000 edges=6000000 xi=1 directed=true", "generated"},
    {"configuration-undir.", "model", "cm", "nodes=1000000 edges=6000000 xi=1", "generated"}};

void check(netcentral_status status) {
    if (status == NETCENTRAL_OK)
        return;
    fprintf(stderr, "%s\n", netcentral_context_message(ctx));
    exit(EXIT_FAILURE);
}

void *allocate(size_t count, size_t size) {
    void *block = calloc(count + 1, size);
    if (!block) {
        fputs("out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }
    return block;
}

netcentral_options *parse_options(const char *text) {
    netcentral_options *options;
    check(netcentral_options_new(ctx, &options));
    char key[64], value[64];
    for (int length; sscanf(text, " %63[^=]=%63s%n", key, value, &length) == 2; text += length)
        check(netcentral_options_set_text(ctx, options, key, value));
    return options;
}

/* A line of the index begins with name, kind, family and direction. */
static bool read_index_line(const char *line, subject *entry) {
    char name[sizeof entry->name], kind[16], directed[8];
    if (sscanf(line, "%63[^\t]\t%15[^\t]\t%31[^\t]\t%7[^\t]", name, kind, entry->family,
               directed) != 4 ||
        strcmp(kind, "graph") != 0)
        return false;
    memcpy(entry->name, name, sizeof name);
    snprintf(entry->source, sizeof entry->source, "corpus/graphs/%s.txt.gz", name);
    snprintf(entry->options, sizeof entry->options, "directed=%s",
             strcmp(directed, "yes") == 0 ? "true" : "false");
    entry->group = "corpus";
    return true;
}

subject *list_subjects(const char *data_folder) {
    enum { MOST_IN_CORPUS = 256, FIXED = sizeof fixed_subjects / sizeof *fixed_subjects };
    subject *list = allocate(MOST_IN_CORPUS + FIXED + 1, sizeof *list);
    size_t count = 0;
    char path[4096], line[4096];
    snprintf(path, sizeof path, "%s/corpus/INDEX.tsv", data_folder);
    FILE *index = fopen(path, "r");
    if (index) {
        while (count < MOST_IN_CORPUS && fgets(line, sizeof line, index))
            count += read_index_line(line, &list[count]);
        fclose(index);
    }
    memcpy(list + count, fixed_subjects, sizeof fixed_subjects);
    return list;
}

static netcentral_result *rank_all(netcentral_graph *graph) {
    netcentral_options *options = parse_options("method=exact");
    netcentral_sampler *sampler;
    netcentral_result *ranking;
    check(netcentral_sampler_new(ctx, graph, options, &sampler));
    check(netcentral_sampler_top_degree(ctx, sampler, NETCENTRAL_UNLIMITED, NETCENTRAL_UNLIMITED,
                                        &ranking));
    netcentral_sampler_free(sampler);
    netcentral_options_free(options);
    return ranking;
}

known_graph open_subject(const subject *which, const char *data_folder) {
    netcentral_options *options = parse_options(which->options);
    check(netcentral_options_set_text(ctx, options, "in_lists", "true"));
    netcentral_graph *opened, *graph;
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", data_folder, which->source);
    check(strchr(which->source, '.')
              ? netcentral_graph_open(ctx, path, options, &opened)
              : netcentral_graph_generate(ctx, which->source, options, &opened));
    check(netcentral_graph_load(ctx, opened, &graph));
    netcentral_graph_free(opened);
    netcentral_options_free(options);

    known_graph known = {graph, netcentral_graph_node_count(graph), NULL, rank_all(graph)};
    known.degrees = allocate(known.node_count, sizeof *known.degrees);
    const uint64_t *nodes = netcentral_result_integers(known.ranking, "node");
    const uint64_t *degrees = netcentral_result_integers(known.ranking, "degree");
    for (size_t row = 0; row < netcentral_result_rows(known.ranking); row++)
        known.degrees[nodes[row]] = degrees[row];
    return known;
}

void close_subject(known_graph *known) {
    netcentral_result_free(known->ranking);
    netcentral_graph_free(known->graph);
    free(known->degrees);
}
