#include "support/support.h"

#include <netcentral/io.h>
#include <netcentral/labels.h>

static const struct {
    const char *graph, *labels;
    uint64_t count, classes;
    const char *first;
} files[] = {
    {"cora/edges.tsv", "cora/labels.tsv", 2708, 7, "5"},
    {"citeseer/edges.tsv", "citeseer/labels.tsv", 3312, 6, "1"},
    {"pubmed/edges.tsv.gz", "pubmed/labels.tsv", 19717, 3, "1"},
    {"lastfm-asia/edges.csv", "lastfm-asia/target.csv", 7624, 18, "8"},
    {"musae-facebook/facebook_edges.csv.gz", "musae-facebook/facebook_target.csv.gz", 22470, 4,
     "tvshow"},
};

static netcentral_graph *open_data(const char *name, const netcentral_options *settings) {
    netcentral_graph *graph;
    OK(netcentral_graph_open(ctx, data_path(name), settings, &graph));
    return keep_graph(graph);
}

START_TEST(public_label_files_need_no_options) {
    netcentral_graph *graph = open_data(files[_i].graph, NULL);
    netcentral_result *labels;
    OK(netcentral_labels_read(ctx, graph, data_path(files[_i].labels), NULL, &labels));
    ck_assert_uint_eq(netcentral_result_rows(keep_result(labels)), files[_i].count);
    ck_assert_uint_eq(netcentral_result_integer(labels, "classes"), files[_i].classes);
    ck_assert_str_eq(netcentral_result_texts(labels, "class")[0], files[_i].first);
}

START_TEST(genres_go_to_the_films_and_not_to_the_users) {
    netcentral_graph *graph =
        open_data("movielens-small/ratings.csv.gz", options("bipartite=true"));
    netcentral_result *labels;
    OK(netcentral_labels_read(ctx, graph, data_path("movielens-small/movies.csv.gz"),
                              options("skip_unknown=true"), &labels));
    ck_assert_uint_eq(netcentral_result_rows(keep_result(labels)), 9066);
    ck_assert_uint_eq(netcentral_result_integers(labels, "node")[0], 671);
    ck_assert_str_eq(netcentral_result_texts(labels, "class")[1], "Adventure|Children|Fantasy");
}

START_TEST(blogs_have_their_classes_as_an_attribute) {
    netcentral_result *labels;
    OK(netcentral_labels_from_attribute(ctx, open_data("polblogs.gml.gz", NULL), "value", &labels));
    ck_assert_uint_eq(netcentral_result_rows(keep_result(labels)), 1490);
    ck_assert_uint_eq(netcentral_result_integer(labels, "classes"), 2);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, public_label_files_need_no_options, 0, sizeof files / sizeof *files);
    tcase_add_test(tests, genres_go_to_the_films_and_not_to_the_users);
    tcase_add_test(tests, blogs_have_their_classes_as_an_attribute);
}
