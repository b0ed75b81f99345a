#include "trial.h"

#include <netcentral/generate.h>
#include <netcentral/io.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

netcentral_context *ctx;

const subject subjects[] = {
    {"Enron", "email-Enron.txt.gz", "", "main"},
    {"as-22july06", "as-22july06.gml.gz", "", "main"},
    {"astro-ph", "astro-ph.graph.gz", "", "main"},
    {"cnr-2000", "cnr-2000/cnr-2000.graph", "", "main"},
    {"Slashdot", "soc-Slashdot0902.txt.gz", "", "main"},
    {"wiki-Vote", "wiki-Vote.txt.gz", "", "main"},
    {"higgs", "higgs-mention_network.edgelist.gz", "directed=true", "main"},
    {"facebook", "musae-facebook/facebook_edges.csv.gz", "", "main"},
    {"pubmed", "pubmed/edges.tsv.gz", "", "main"},
    {"cnr-transposed", "cnr-2000/cnr-2000-t.graph", "", "more"},
    {"cnr-undirected", "cnr-2000/cnr-2000.graph", "directed=false", "more"},
    {"higgs-undirected", "higgs-mention_network.edgelist.gz", "", "more"},
    {"cora-citations", "formats/cora.edges", "directed=true", "more"},
    {"citeseer-citations", "citeseer/edges.tsv", "directed=true source=2 target=1", "more"},
    {"citeseer", "citeseer/edges.tsv", "", "more"},
    {"hep-th", "formats/hep-th.graph", "", "more"},
    {"lastfm-asia", "lastfm-asia/edges.csv", "", "more"},
    {"movielens", "movielens-small/ratings.csv.gz", "bipartite=true", "more"},
    {"attachment", "pa", "nodes=100000 mean_degree=6", "more"},
    {"attachment-directed", "cpa", "nodes=100000 mean_degree=6 classes=40 directed=true", "more"},
    {"communities", "sbm", "nodes=100000 edges=1000000 classes=100 xi=0.5 mixing=0.05 shuffle=true",
     "more"},
    {"configuration", "cm", "nodes=1000000 edges=6000000 xi=1 directed=true", "model"},
    {"configuration-undir.", "cm", "nodes=1000000 edges=6000000 xi=1", "model"},
    {0}};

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

netcentral_graph *open_subject(const subject *which, const char *data_folder) {
    netcentral_options *options = parse_options(which->options);
    netcentral_graph *opened, *graph;
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", data_folder, which->source);
    check(strchr(which->source, '.')
              ? netcentral_graph_open(ctx, path, options, &opened)
              : netcentral_graph_generate(ctx, which->source, options, &opened));
    check(netcentral_graph_load(ctx, opened, &graph));
    netcentral_graph_free(opened);
    netcentral_options_free(options);
    return graph;
}
