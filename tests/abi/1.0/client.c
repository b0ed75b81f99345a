/* A program written against release 1.0, which every later build must run unchanged. It is compiled
 * with that release's declarations, as an old binary was, and again with today's headers.
 *
 * usage: client FOLDER_OF_THIS_FILE */
#ifdef TODAYS_HEADERS
#include <netcentral/http.h>
#include <netcentral/netcentral.h>
#else
#include "release.h"
#endif

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static netcentral_context *ctx;

static void expect(bool holds, int line) {
    if (holds)
        return;
    fprintf(stderr, "client.c:%d fails; the last message was: %s\n", line,
            netcentral_context_message(ctx));
    exit(EXIT_FAILURE);
}

#define EXPECT(condition) expect(condition, __LINE__)
#define OK(call) EXPECT((call) == NETCENTRAL_OK)

static netcentral_options *option(const char *key, const char *value) {
    netcentral_options *options;
    OK(netcentral_options_new(ctx, &options));
    OK(netcentral_options_set_text(ctx, options, key, value));
    return options;
}

/* The path 0 - 1 - 2 - 3. */
static netcentral_status path_degree(void *user, uint64_t node, int32_t direction,
                                     netcentral_reply *reply) {
    (void)user, (void)direction;
    return netcentral_reply_degree(reply, node, 1 + (node == 1 || node == 2));
}

static netcentral_status path_neighbors(void *user, uint64_t node, int32_t direction,
                                        uint64_t cursor, netcentral_reply *reply) {
    (void)user, (void)direction, (void)cursor;
    const uint64_t both[] = {node - 1, node + 1};
    return netcentral_reply_neighbors(reply, node, both + (node == 0), NULL,
                                      1 + (node == 1 || node == 2));
}

static void find_top_degrees(netcentral_graph *path) {
    netcentral_sampler *sampler;
    netcentral_result *top;
    OK(netcentral_sampler_new(ctx, path, NULL, &sampler));
    OK(netcentral_sampler_top_degree(ctx, sampler, 2, 100, &top));
    EXPECT(netcentral_result_rows(top) == 2 && netcentral_result_integer(top, "requests") <= 100);
    EXPECT(netcentral_result_integers(top, "node")[0] == 1);
    EXPECT(netcentral_result_integers(top, "degree")[1] == 2);
    netcentral_result_free(top);
    netcentral_sampler_free(sampler);
}

/* An end has x = 0.15 / 4 + 0.85 y / 2, and x + y = 1 / 2. */
static void rank_pages(netcentral_graph *path) {
    netcentral_result *ranks;
    OK(netcentral_pagerank(ctx, path, NULL, NULL, 0, NETCENTRAL_UNLIMITED, NULL, &ranks));
    EXPECT(netcentral_result_rows(ranks) == 4);
    EXPECT(fabs(netcentral_result_reals(ranks, "score")[3] - 10.0 / 57) < 1e-9);
    netcentral_result_free(ranks);
}

static void classify(netcentral_graph *path) {
    netcentral_classifier *classifier;
    netcentral_result *answer;
    OK(netcentral_classifier_new(ctx, path, NULL, &classifier));
    OK(netcentral_classifier_add_labels(ctx, classifier, (const uint64_t[]){0, 3},
                                        (const char *const[]){"A", "B"}, 2));
    OK(netcentral_classifier_classify(ctx, classifier, NETCENTRAL_UNLIMITED, &answer));
    EXPECT(strcmp(netcentral_result_texts(answer, "class")[1], "A") == 0);
    EXPECT(strcmp(netcentral_result_texts(answer, "class")[2], "B") == 0);
    netcentral_result_free(answer);
    netcentral_classifier_free(classifier);
}

static void use_a_backend(void) {
    const netcentral_backend table = {
        .size = sizeof table, .node_count = 4, .degree = path_degree, .neighbors = path_neighbors};
    netcentral_graph *path;
    OK(netcentral_graph_from_backend(ctx, &table, NULL, NULL, &path));
    find_top_degrees(path);
    rank_pages(path);
    classify(path);
    netcentral_graph_free(path);
}

/* `wanted` has each neighbour's name, then its weight if there is one, and a space. */
static void expect_neighbors(netcentral_graph *graph, const char *name, int32_t direction,
                             const char *wanted) {
    uint64_t node;
    netcentral_result *list;
    OK(netcentral_graph_find_node(ctx, graph, name, &node));
    OK(netcentral_graph_neighbors(ctx, graph, node, direction, &list));
    const double *weights = netcentral_result_reals(list, "weight");
    for (size_t row = 0; row < netcentral_result_rows(list); row++) {
        char entry[64];
        OK(netcentral_graph_node_name(ctx, graph, netcentral_result_integers(list, "node")[row],
                                      &name));
        if (weights)
            snprintf(entry, sizeof entry, "%s=%g ", name, weights[row]);
        else
            snprintf(entry, sizeof entry, "%s ", name);
        EXPECT(strncmp(wanted, entry, strlen(entry)) == 0);
        wanted += strlen(entry);
    }
    EXPECT(*wanted == '\0');
    netcentral_result_free(list);
}

static void open_the_store(void) {
    netcentral_options *verify = option("verify", "true");
    netcentral_graph *graph;
    netcentral_result *info;
    OK(netcentral_graph_open(ctx, "store.ncg", NULL, &graph));
    OK(netcentral_graph_info(ctx, graph, verify, &info));
    EXPECT(netcentral_result_integer(info, "nodes") == 4);
    EXPECT(netcentral_result_integer(info, "edges") == 5);
    EXPECT(netcentral_graph_flags(graph) & NETCENTRAL_DIRECTED);
    EXPECT(netcentral_graph_flags(graph) & NETCENTRAL_WEIGHTED);
    expect_neighbors(graph, "ann", NETCENTRAL_OUT, "bob=2.5 zoë=1 ");
    expect_neighbors(graph, "zoë", NETCENTRAL_IN, "ann=1 zoë=4 dan=0.5 ");

    uint64_t node;
    const char *team;
    EXPECT(netcentral_graph_find_node(ctx, graph, "eve", &node) == NETCENTRAL_ERROR_NOT_FOUND);
    OK(netcentral_graph_find_node(ctx, graph, "bob", &node));
    OK(netcentral_graph_attribute(ctx, graph, node, "team", &team));
    EXPECT(team && strcmp(team, "red") == 0);
    netcentral_result_free(info);
    netcentral_graph_free(graph);
    netcentral_options_free(verify);
}

#ifdef WITH_HTTP
/* A journal is locked and written to, so the library gets a copy. */
static void copy_journal(char *path) {
    FILE *from = fopen("crawl.journal", "rb");
    int to = mkstemp(path);
    EXPECT(from && to >= 0);
    static char bytes[1 << 16];
    size_t size = fread(bytes, 1, sizeof bytes, from);
    EXPECT(feof(from) && write(to, bytes, size) == (ssize_t)size);
    fclose(from);
    close(to);
}

/* The journal holds all the requests that are allowed, so nothing can be sent. */
static void open_the_journal(void) {
    char path[] = "/tmp/netcentral-journal-XXXXXX";
    copy_journal(path);
    netcentral_options *options = option("journal", path);
    OK(netcentral_options_set_text(ctx, options, "max_requests", "2"));
    netcentral_graph *graph;
    netcentral_status status =
        netcentral_http_open(ctx, "mastodon", "http://127.0.0.1:43251", options, &graph);
    unlink(path);
    OK(status);
    expect_neighbors(graph, "1", NETCENTRAL_OUT, "2 3 ");
    expect_neighbors(graph, "3", NETCENTRAL_IN, "1 2 4 ");
    netcentral_graph_free(graph);
    netcentral_options_free(options);
}
#endif

int main(int argc, char **argv) {
    if (argc != 2 || chdir(argv[1]) != 0 || netcentral_context_new(&ctx) != NETCENTRAL_OK)
        return EXIT_FAILURE;
    use_a_backend();
    open_the_store();
#ifdef WITH_HTTP
    open_the_journal();
#endif
    netcentral_context_free(ctx);
    return EXIT_SUCCESS;
}
