/* Keeps a graph in a database open while a test changes the database.
 *
 * usage: session URL [KEY=VALUE...]
 * Each line of the input is a command, and gets a line that starts with "ok" or "error".
 *   open, close       the graph, and with it the sampler
 *   sampler           starts a new one
 *   top K BUDGET      its list as NAME=DEGREE; a budget of 0 is none
 *   degree NAME       the in-degree, by a sampler of its own
 *   label NAME
 *   limit BYTES, used the context's memory
 *   cancel            makes a scan that is cancelled at its first report of progress
 *   fork, exit        a child takes the commands in between, and frees all at its exit
 *   orphan            a child takes all further commands, once its parent has freed all and gone
 *   race CHILDREN     they and the parent repeat searches at once, which must come out as before */
#include <netcentral/netcentral.h>
#include <netcentral/sql.h>

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define TRY(call)                                                                                  \
    do {                                                                                           \
        if ((call) != NETCENTRAL_OK)                                                               \
            return false;                                                                          \
    } while (0)

enum { SEARCHES = 12, ANSWER_SIZE = 4096 };

static netcentral_context *ctx;
static netcentral_options *options;
static netcentral_graph *graph;
static netcentral_sampler *sampler;
static const char *url;
static char answer[ANSWER_SIZE];

static void close_graph(void) {
    netcentral_sampler_free(sampler);
    netcentral_graph_free(graph);
    sampler = NULL;
    graph = NULL;
}

static _Noreturn void leave(bool well) {
    close_graph();
    netcentral_options_free(options);
    netcentral_context_free(ctx);
    exit(!well);
}

static bool open_graph(void) {
    close_graph();
    TRY(strncmp(url, "sqlite+", 7) == 0
            ? netcentral_sql_open_sqlite(ctx, url + 7, options, &graph)
            : netcentral_sql_open_postgresql(ctx, url, options, &graph));
    return true;
}

static bool new_sampler(void) {
    netcentral_sampler_free(sampler);
    return netcentral_sampler_new(ctx, graph, NULL, &sampler) == NETCENTRAL_OK;
}

static bool top(uint64_t k, uint64_t budget) {
    netcentral_result *list;
    TRY(netcentral_sampler_top_degree(ctx, sampler, k, budget ? budget : NETCENTRAL_UNLIMITED,
                                      &list));
    bool named = true;
    answer[0] = '\0';
    for (size_t i = 0; named && i < netcentral_result_rows(list); i++) {
        const char *name;
        size_t length = strlen(answer);
        uint64_t node = netcentral_result_integers(list, "node")[i];
        named = netcentral_graph_node_name(ctx, graph, node, &name) == NETCENTRAL_OK;
        if (named)
            snprintf(answer + length, sizeof answer - length, "%s=%" PRIu64 " ", name,
                     netcentral_result_integers(list, "degree")[i]);
    }
    netcentral_result_free(list);
    return named;
}

static bool degree(const char *name) {
    uint64_t node;
    TRY(netcentral_graph_find_node(ctx, graph, name, &node));
    if (!new_sampler())
        return false;
    TRY(netcentral_sampler_track(ctx, sampler, &name, 1));
    if (!top(1, 1))
        return false;
    const char *mark = strchr(answer, '=');
    memmove(answer, mark ? mark + 1 : answer, strlen(mark ? mark + 1 : answer) + 1);
    return true;
}

static bool label(const char *name) {
    uint64_t node;
    const char *text;
    TRY(netcentral_graph_find_node(ctx, graph, name, &node));
    TRY(netcentral_graph_attribute(ctx, graph, node, "label", &text));
    snprintf(answer, sizeof answer, "%s", text ? text : "");
    return true;
}

static void give_up(void *user, const char *stage, uint64_t done, uint64_t total) {
    (void)user, (void)stage, (void)done, (void)total;
    netcentral_context_cancel(ctx);
}

static bool cancel(void) {
    netcentral_graph *loaded;
    netcentral_context_set_progress(ctx, give_up, NULL);
    netcentral_status status = netcentral_graph_load(ctx, graph, &loaded);
    netcentral_context_set_progress(ctx, NULL, NULL);
    netcentral_context_resume(ctx);
    netcentral_graph_free(loaded);
    return status == NETCENTRAL_CANCELLED;
}

static bool child_ended_well(void) {
    int status;
    return wait(&status) > 0 && status == 0;
}

static bool orphan(void) {
    int ends[2];
    if (pipe(ends) != 0)
        return false;
    if (fork() != 0)
        leave(true);
    close(ends[1]);
    return read(ends[0], &(char){0}, 1) == 0;
}

static bool search(int number) {
    return new_sampler() && top(5, 20 + 5 * (uint64_t)number);
}

static bool race(int children) {
    static char before[SEARCHES][ANSWER_SIZE];
    for (int i = 0; i < SEARCHES; i++) {
        if (!search(i))
            return false;
        memcpy(before[i], answer, sizeof answer);
    }
    int rank = children;
    while (rank > 0 && fork() != 0)
        rank--;
    alarm(100); /* processes that share a socket may wait for ever */
    bool same = true;
    for (int i = 0; same && i < SEARCHES; i++)
        same = search((i + rank) % SEARCHES) && !strcmp(answer, before[(i + rank) % SEARCHES]);
    if (rank > 0)
        leave(same);
    while (children-- > 0)
        same &= child_ended_well();
    alarm(0);
    return same;
}

static bool obey(const char *command, char *rest) {
    char *second;
    uint64_t number = strtoull(rest, &second, 10);
    if (!strcmp(command, "open"))
        return open_graph();
    if (!strcmp(command, "sampler"))
        return new_sampler();
    if (!strcmp(command, "top"))
        return top(number, strtoull(second, NULL, 10));
    if (!strcmp(command, "degree"))
        return degree(rest);
    if (!strcmp(command, "label"))
        return label(rest);
    if (!strcmp(command, "cancel"))
        return cancel();
    if (!strcmp(command, "fork"))
        return fork() == 0 || child_ended_well();
    if (!strcmp(command, "orphan"))
        return orphan();
    if (!strcmp(command, "race"))
        return race((int)number);
    if (!strcmp(command, "close"))
        close_graph();
    else if (!strcmp(command, "limit"))
        netcentral_context_set_memory_limit(ctx, number);
    else if (!strcmp(command, "used"))
        snprintf(answer, sizeof answer, "%" PRIu64, netcentral_context_memory_used(ctx));
    else
        leave(!strcmp(command, "exit"));
    return true;
}

int main(int count, char **words) {
    if (count < 2 || netcentral_context_new(&ctx) || netcentral_options_new(ctx, &options))
        return 2;
    url = words[1];
    for (int i = 2; i < count; i++) {
        char *value = words[i], *key = strsep(&value, "=");
        if (netcentral_options_set_text(ctx, options, key, value) != NETCENTRAL_OK)
            leave(false);
    }
    setvbuf(stdin, NULL, _IONBF, 0); /* a child must leave its parent's commands unread */
    for (char line[256]; fgets(line, sizeof line, stdin);) {
        char *rest = line + strcspn(line, " \n");
        line[strcspn(line, "\n")] = '\0';
        if (*rest)
            *rest++ = '\0';
        answer[0] = '\0';
        bool done = obey(line, rest);
        printf("%s %s\n", done ? "ok" : "error", done ? answer : netcentral_context_message(ctx));
        fflush(stdout);
    }
    leave(true);
}
