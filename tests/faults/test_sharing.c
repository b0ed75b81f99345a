/* One graph, used at once by many threads that each have a context. .ci/threads runs this under
 * ThreadSanitizer. */
#include "support/digest.h"
#include "support/support.h"

#include "base/context.h"

#include <pthread.h>
#include <sched.h>
#include <string.h>

enum { NODES = 400, USERS = 4, JOBS = 9 };
enum { MEMORY, STORE, BVGRAPH, CALLBACKS, SNAPSHOT, HOLDERS };

static const uint64_t nodes[] = {1, 2, 3, 4};
static const char *const classes[] = {"a", "b", "a", "b"};
static const netcentral_options *verified, *rough, *few_steps, *fixed; /* shared, too */

static netcentral_status sample(netcentral_context *own, netcentral_graph *graph, uint64_t requests,
                                netcentral_result **result) {
    netcentral_sampler *sampler;
    NCI_TRY(netcentral_sampler_new(own, graph, NULL, &sampler));
    netcentral_status status = netcentral_sampler_top_degree(own, sampler, 5, requests, result);
    netcentral_sampler_free(sampler);
    return status;
}

static netcentral_status walk(netcentral_context *own, netcentral_graph *graph, uint64_t steps,
                              netcentral_result **result) {
    netcentral_walker *walker;
    NCI_TRY(netcentral_walker_new(own, graph, NULL, 0, NULL, &walker));
    netcentral_status status = netcentral_walker_visits(own, walker, 10, steps, result);
    netcentral_walker_free(walker);
    return status;
}

static netcentral_status classify(netcentral_context *own, netcentral_graph *graph,
                                  netcentral_result **result) {
    netcentral_classifier *classifier;
    NCI_TRY(netcentral_classifier_new(own, graph, fixed, &classifier));
    netcentral_status status = netcentral_classifier_add_labels(own, classifier, nodes, classes, 4);
    if (status == NETCENTRAL_OK)
        status = netcentral_classifier_classify(own, classifier, NETCENTRAL_UNLIMITED, result);
    netcentral_classifier_free(classifier);
    return status;
}

static netcentral_status run_job(netcentral_context *own, netcentral_graph *graph, int job,
                                 netcentral_result **result) {
    switch (job) {
    case 0:
        return sample(own, graph, NETCENTRAL_UNLIMITED, result);
    case 1:
        return sample(own, graph, 100, result);
    case 2:
        return walk(own, graph, 1000, result);
    case 3:
        return netcentral_graph_info(own, graph, verified, result);
    case 4:
        return netcentral_pagerank(own, graph, NULL, NULL, 0, 10, NULL, result);
    case 5:
        return netcentral_pagerank(own, graph, nodes, NULL, 1, 3, NULL, result);
    case 6:
        return netcentral_betweenness(own, graph, 10, rough, result);
    case 7:
        return netcentral_vulnerability(own, graph, nodes, 4, few_steps, result);
    default:
        return classify(own, graph, result);
    }
}

/* Frees the graph, and gives one with more edges at these nodes; NULL after a failure. */
static netcentral_graph *update(netcentral_context *own, netcentral_graph *graph) {
    netcentral_changes *changes;
    netcentral_graph *updated = NULL;
    if (!netcentral_changes_new(own, graph, NULL, &changes) &&
        !netcentral_changes_edges(own, changes, NETCENTRAL_ADD_EDGES, nodes, nodes + 1, NULL, 3))
        netcentral_changes_apply(own, changes, &updated);
    netcentral_changes_free(changes);
    netcentral_graph_free(graph);
    return updated;
}

typedef struct user {
    netcentral_graph *graph; /* a reference of its own */
    int first_job;
    uint64_t digests[JOBS + 1]; /* 0 after a failure */
    pthread_t thread;
} user;

static void *use(void *argument) {
    user *self = argument;
    netcentral_context *own;
    if (netcentral_context_new(&own) == NETCENTRAL_OK) {
        netcentral_context_set_threads(own, 2);
        netcentral_graph *branch = netcentral_graph_retain(self->graph);
        for (int i = 0; i < JOBS; i++) {
            branch = update(own, branch); /* while others read the graph, and update it too */
            int job = (self->first_job + i) % JOBS;
            netcentral_result *result = NULL;
            if (run_job(own, self->graph, job, &result) == NETCENTRAL_OK)
                self->digests[job] = digest_result(result);
            netcentral_result_free(result);
        }
        if (branch)
            self->digests[JOBS] = digest_graph(own, self->graph) + digest_graph(own, branch);
        netcentral_graph_free(branch);
    }
    netcentral_graph_free(self->graph);
    netcentral_context_free(own);
    return NULL;
}

/* A new handle, so that what it works out on first use is still to do. */
static netcentral_graph *fresh_graph(int holder, mirror *callbacks) {
    netcentral_graph *graph =
        random_graph(NODES, 4 * NODES, NETCENTRAL_DIRECTED | NETCENTRAL_WEIGHTED, 1);
    if (holder == SNAPSHOT)
        return update(ctx, netcentral_graph_retain(graph));
    if (holder == CALLBACKS)
        return netcentral_graph_retain(mirror_graph(graph, callbacks));
    const char *path = scratch_path(holder == STORE     ? "g.ncg"
                                    : holder == BVGRAPH ? "g.graph"
                                                        : "g.csv");
    OK(netcentral_graph_save(ctx, graph, path, holder == MEMORY ? NULL : options("transpose=0")));
    OK(netcentral_graph_open(ctx, path, holder == MEMORY ? options("directed=1") : NULL, &graph));
    return graph;
}

START_TEST(users_of_one_graph_get_what_one_alone_gets) {
    verified = options("verify=1");
    rough = options("method=sketch solves=16 alpha=0.5");
    few_steps = options("steps=2");
    fixed = options("sigma=1 alpha=0.5");
    mirror callbacks = {.page_size = 8};
    user alone = {.graph = fresh_graph(_i, &callbacks)}, users[USERS];
    use(&alone);
    for (int job = 0; job <= JOBS; job++)
        ck_assert_msg(alone.digests[job], "job %d failed", job);

    netcentral_graph *graph = fresh_graph(_i, &callbacks);
    for (int i = 0; i < USERS; i++) {
        users[i] = (user){.graph = netcentral_graph_retain(graph), .first_job = i / 2 * 3};
        ck_assert_int_eq(pthread_create(&users[i].thread, NULL, use, &users[i]), 0);
    }
    netcentral_graph_free(graph); /* the last user frees it */
    for (int i = 0; i < USERS; i++) {
        pthread_join(users[i].thread, NULL);
        ck_assert_mem_eq(users[i].digests, alone.digests, sizeof alone.digests);
    }
}

static void note_progress(void *begun, const char *stage, uint64_t done, uint64_t total) {
    (void)stage, (void)total;
    if (done > 0)
        atomic_store_explicit((atomic_bool *)begun, true, memory_order_relaxed);
}

static void *cancel_once_begun(void *begun) {
    while (!atomic_load_explicit((atomic_bool *)begun, memory_order_relaxed))
        sched_yield();
    netcentral_context_cancel(ctx);
    return NULL;
}

START_TEST(another_thread_ends_an_endless_call) {
    netcentral_graph *graph = random_graph(NODES, 4 * NODES, 0, 1);
    atomic_bool begun = false;
    pthread_t other;
    netcentral_context_set_progress(ctx, note_progress, &begun);
    ck_assert_int_eq(pthread_create(&other, NULL, cancel_once_begun, &begun), 0);
    netcentral_result *result = NULL;
    OK(walk(ctx, graph, UINT64_MAX, &result));
    pthread_join(other, NULL);
    ck_assert_str_eq(netcentral_result_text(keep_result(result), "stop"), "cancelled");
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, users_of_one_graph_get_what_one_alone_gets, 0, HOLDERS);
    tcase_add_test(tests, another_thread_ends_an_endless_call);
}
