/* Puts questions to a remote graph, for tests that check each answer and not just a ranking.
 *
 * usage: probe KIND LOCATION [KEY=VALUE...] -- QUESTION NAME...
 * KIND is sqlite, postgresql or a profile. QUESTION is out, in, out-degree or in-degree, with a
 * record per name; or draw, with a count for a name. Records end with byte 30, fields with 31. */
#include "graph/crawl.h"

#include <netcentral/http.h>
#include <netcentral/sql.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static netcentral_status open_graph(netcentral_context *ctx, const char *kind, const char *location,
                                    const netcentral_options *options, netcentral_graph **graph) {
#ifdef WITH_SQL
    if (strcmp(kind, "sqlite") == 0)
        return netcentral_sql_open_sqlite(ctx, location, options, graph);
    if (strcmp(kind, "postgresql") == 0)
        return netcentral_sql_open_postgresql(ctx, location, options, graph);
#endif
#ifdef WITH_HTTP
    return netcentral_http_open(ctx, kind, location, options, graph);
#else
    return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED, "built without profiles");
#endif
}

static netcentral_status print_name(netcentral_context *ctx, const nci_crawl *crawl,
                                    uint32_t node) {
    const char *name;
    NCI_TRY(netcentral_graph_node_name(ctx, crawl->graph, nci_crawl_id(crawl, node), &name));
    printf("%s\x1f", name);
    return NETCENTRAL_OK;
}

static netcentral_status print_answer(netcentral_context *ctx, const nci_crawl *crawl,
                                      uint32_t node, int direction, bool degree) {
    const nci_list *list = nci_crawl_list(crawl, node, direction);
    if (nci_crawl_is_lost(crawl, node))
        printf("%s", crawl->known[node].state == NCI_GONE ? "gone" : "failed");
    else if (degree)
        printf("%" PRIu64, nci_crawl_degree(crawl, node, direction));
    else
        for (size_t i = 0; i < list->length; i++)
            NCI_TRY(print_name(ctx, crawl, list->nodes[i]));
    putchar('\x1e');
    return NETCENTRAL_OK;
}

static netcentral_status draw(netcentral_context *ctx, nci_crawl *crawl, long count) {
    nci_random random = {1};
    for (long i = 0; i < count; i++) {
        uint32_t node;
        size_t drawn;
        NCI_TRY(nci_crawl_draw(ctx, crawl, &random, NCI_BOTH_SIDES, 1, &node, &drawn));
        NCI_TRY(print_name(ctx, crawl, node));
    }
    putchar('\x1e');
    return NETCENTRAL_OK;
}

static netcentral_status ask(netcentral_context *ctx, nci_crawl *crawl, const char *question,
                             char **names, size_t count, uint32_t *nodes) {
    if (strcmp(question, "draw") == 0)
        return draw(ctx, crawl, strtol(names[0], NULL, 10));
    int direction = question[0] == 'i' ? NETCENTRAL_IN : NETCENTRAL_OUT;
    bool degree = strstr(question, "degree");
    for (size_t i = 0; i < count; i++) {
        uint64_t id;
        if (names[i][0] == '#') /* an id, which need not be a node's */
            id = strtoull(names[i] + 1, NULL, 10);
        else
            NCI_TRY(netcentral_graph_find_node(ctx, crawl->graph, names[i], &id));
        NCI_TRY(nci_crawl_intern(ctx, crawl, id, &nodes[i]));
    }
    NCI_TRY(degree ? nci_crawl_look_up(ctx, crawl, nodes, count, direction)
                   : nci_crawl_read(ctx, crawl, nodes, count, direction, NETCENTRAL_UNLIMITED));
    for (size_t i = 0; i < count; i++)
        NCI_TRY(print_answer(ctx, crawl, nodes[i], direction, degree));
    return NETCENTRAL_OK;
}

static netcentral_status run(netcentral_context *ctx, netcentral_options *options, nci_crawl *crawl,
                             int count, char **words, uint32_t *nodes) {
    int next = 3;
    for (char *mark; next < count && (mark = strchr(words[next], '=')); next++) {
        *mark = '\0';
        NCI_TRY(netcentral_options_set_text(ctx, options, words[next], mark + 1));
    }
    if (count < next + 3)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT, "too few arguments");
    netcentral_graph *graph;
    NCI_TRY(open_graph(ctx, words[1], words[2], options, &graph));
    netcentral_status status = nci_crawl_init(ctx, crawl, graph, NULL, NETCENTRAL_UNLIMITED);
    netcentral_graph_free(graph);
    NCI_TRY(status);
    return ask(ctx, crawl, words[next + 1], words + next + 2, (size_t)(count - next - 2), nodes);
}

static void show_notice(void *user, const char *text) {
    fprintf(user, "%s\n", text);
}

int main(int count, char **words) {
    netcentral_context *ctx;
    netcentral_options *options;
    if (netcentral_context_new(&ctx) || netcentral_options_new(ctx, &options))
        return 2;
    netcentral_context_set_notice(ctx, show_notice, stderr);
    nci_crawl crawl = {0};
    uint32_t *nodes = calloc((size_t)count, sizeof *nodes);
    bool failed = !nodes || run(ctx, options, &crawl, count, words, nodes) != NETCENTRAL_OK;
    if (failed)
        show_notice(stderr, netcentral_context_message(ctx));
    free(nodes);
    nci_crawl_free(&crawl);
    netcentral_options_free(options);
    netcentral_context_free(ctx);
    return failed;
}
