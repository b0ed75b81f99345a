/* Reads lists of a remote graph on both sides of a fork, for test_fork.py.
 *
 * usage: fork_probe URL [KEY=VALUE...]
 * The profile is github. Each line is "WHO NODE: " and the neighbours, or the error. */
#include <netcentral/http.h>
#include <netcentral/netcentral.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CHILDREN = 4, LISTS_EACH = 20 };

static netcentral_context *ctx;
static netcentral_options *options;
static netcentral_graph *graph;

static void require(netcentral_status status) {
    if (status == NETCENTRAL_OK)
        return;
    fprintf(stderr, "%s\n", netcentral_context_message(ctx));
    exit(EXIT_FAILURE);
}

static void print_list(const char *who, int number) {
    char own_name[32];
    snprintf(own_name, sizeof own_name, "user-%d", number);
    uint64_t node;
    netcentral_result *list;
    require(netcentral_graph_find_node(ctx, graph, own_name, &node));
    printf("%s %d:", who, number);
    if (netcentral_graph_neighbors(ctx, graph, node, NETCENTRAL_OUT, &list) != NETCENTRAL_OK)
        printf(" %s", netcentral_context_message(ctx));
    for (size_t i = 0; i < netcentral_result_rows(list); i++) {
        const char *name;
        require(netcentral_graph_node_name(ctx, graph, netcentral_result_integers(list, "node")[i],
                                           &name));
        printf(" %s", name);
    }
    netcentral_result_free(list);
    putchar('\n');
    fflush(stdout);
}

/* Child 0 only frees the graph. It ends by _exit, as a leak checker would count the parent's
 * connections, which a child must leave alone. */
static _Noreturn void be_child(int number) {
    for (int i = 0; number > 0 && i <= LISTS_EACH; i++)
        print_list("child", i ? number * LISTS_EACH + i : 1);
    netcentral_graph_free(graph);
    _exit(EXIT_SUCCESS);
}

/* A child that still has the old graph must not keep its journal locked. */
static void reopen_beside_a_child(const char *url) {
    int ends[2];
    char byte;
    require(pipe(ends));
    if (fork() == 0) {
        close(ends[1]);
        _exit((int)read(ends[0], &byte, 1));
    }
    netcentral_graph_free(graph);
    require(netcentral_http_open(ctx, "github", url, options, &graph));
    close(ends[0]);
    close(ends[1]);
    wait(NULL);
}

/* A child's exit must not take the lock from its parent. */
static void try_a_second_open(const char *url) {
    netcentral_graph *second;
    netcentral_status status = netcentral_http_open(ctx, "github", url, options, &second);
    printf("second 0: %s\n", status ? netcentral_context_message(ctx) : "opened");
    fflush(stdout);
    netcentral_graph_free(second);
}

int main(int count, char **words) {
    require(netcentral_context_new(&ctx));
    require(netcentral_options_new(ctx, &options));
    for (int i = 2; i < count; i++) {
        char *mark = strchr(words[i], '=');
        *mark = '\0';
        require(netcentral_options_set_text(ctx, options, words[i], mark + 1));
    }
    require(netcentral_http_open(ctx, "github", words[1], options, &graph));
    print_list("parent", 1);
    for (int i = 0; i < CHILDREN; i++)
        if (fork() == 0)
            be_child(i);
    for (int status; wait(&status) > 0;)
        require(status);
    print_list("parent", 2);
    try_a_second_open(words[1]);
    reopen_beside_a_child(words[1]);
    print_list("reopened", 2);
    netcentral_graph_free(graph);
    netcentral_options_free(options);
    netcentral_context_free(ctx);
    return EXIT_SUCCESS;
}
