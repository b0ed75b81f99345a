/* Random chains and branches of updates against a model: a matrix of weights, from which a fresh
 * graph with the same ids is built. */
#include "support/digest.h"
#include "support/support.h"

#include "base/random.h"
#include "graph/backend_call.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST = 96,
    FIRST = 40,
    KEPT = 6,
    STEPS = 150,
    TEXT = 24,
    IN_LISTS = NETCENTRAL_IN_NEIGHBORS
};
enum { DIRECTED = NETCENTRAL_DIRECTED, WEIGHTED = NETCENTRAL_WEIGHTED };
enum { BIPARTITE = NETCENTRAL_BIPARTITE };

static const uint64_t kinds[] = {0,
                                 WEIGHTED,
                                 DIRECTED,
                                 DIRECTED | WEIGHTED,
                                 DIRECTED | WEIGHTED | IN_LISTS,
                                 BIPARTITE | WEIGHTED,
                                 BIPARTITE | DIRECTED | IN_LISTS};

/* In the matrices and among the values, 0 is absent. */
typedef struct model {
    netcentral_graph *graph;
    uint64_t kind, count;
    uint16_t weights[MOST][MOST];
    uint8_t relations[MOST][MOST], colours[MOST];
    bool right[MOST];
    char names[MOST][TEXT];
} model;

static nci_random stream;

static uint64_t below(uint64_t bound) {
    return nci_random_below(&stream, bound);
}

static netcentral_graph *fresh_build(const model *m, bool with_sides) {
    static uint64_t sources[MOST * MOST], targets[MOST * MOST];
    static double weights[MOST * MOST];
    size_t count = 0;
    for (uint64_t u = 0; u < m->count; u++)
        for (uint64_t v = m->kind & DIRECTED ? 0 : u; v < m->count; v++)
            if (m->weights[u][v])
                sources[count] = u, targets[count] = v, weights[count++] = m->weights[u][v];
    netcentral_graph *graph;
    netcentral_options *shape;
    OK(netcentral_options_new(ctx, &shape));
    OK(netcentral_options_set_integer(ctx, shape, "directed", (m->kind & DIRECTED) != 0));
    OK(netcentral_options_set_integer(ctx, shape, "in_lists", (m->kind & IN_LISTS) != 0));
    OK(netcentral_options_set_integer(ctx, shape, "left_count", with_sides ? FIRST / 2 : 0));
    OK(netcentral_graph_from_edges(ctx, m->count, sources, targets,
                                   m->kind & WEIGHTED ? weights : NULL, count, shape, &graph));
    netcentral_options_free(shape);
    return graph;
}

static void set_edge(model *m, uint64_t u, uint64_t v, unsigned weight, unsigned relation) {
    for (int turn = 0; turn < (m->kind & DIRECTED ? 1 : 2); turn++) {
        m->weights[turn ? v : u][turn ? u : v] = (uint16_t)weight;
        m->relations[turn ? v : u][turn ? u : v] = (uint8_t)relation;
    }
}

static void draw_ends(const model *m, uint64_t *u, uint64_t *v) {
    do
        *u = below(1 + below(m->count)), *v = below(m->count);
    while (m->kind & BIPARTITE && (m->right[*u] || !m->right[*v]));
}

static void start(model *m, uint64_t kind) {
    *m = (model){.kind = kind, .count = FIRST};
    for (int node = 0; node < FIRST; node++) {
        m->right[node] = node >= FIRST / 2;
        snprintf(m->names[node], TEXT, "%d", node);
    }
    for (uint64_t i = 0, u, v; i < 5 * FIRST; i++) {
        draw_ends(m, &u, &v);
        set_edge(m, u, v, kind & WEIGHTED ? 1 + (unsigned)below(9) : 1, 0);
    }
    m->graph = fresh_build(m, kind & BIPARTITE);
}

static void remove_some(model *m, const model *old, netcentral_changes *changes) {
    uint64_t u, v;
    for (uint64_t i = below(24); i > 0; i--) {
        draw_ends(old, &u, &v);
        if (!old->weights[u][v])
            continue;
        OK(netcentral_changes_edges(ctx, changes, NETCENTRAL_REMOVE_EDGES, &u, &v, NULL, 1));
        set_edge(m, u, v, 0, 0);
    }
    if (below(6) > 0)
        return;
    u = below(old->count);
    OK(netcentral_changes_remove_nodes(ctx, changes, &u, 1));
    for (v = 0; v < old->count; v++)
        set_edge(m, u, v, 0, 0), set_edge(m, v, u, 0, 0);
}

static void add_some(model *m, netcentral_changes *changes, int action) {
    for (uint64_t i = below(12), u, v; i > 0; i--) {
        draw_ends(m, &u, &v);
        double weight = m->kind & WEIGHTED ? 1 + (double)below(9) : 1;
        const char *source = m->names[u], *target = m->names[v];
        OK(below(2) ? netcentral_changes_edges(ctx, changes, action, &u, &v, &weight, 1)
                    : netcentral_changes_named_edges(ctx, changes, action, &source, &target,
                                                     &weight, 1));
        bool adds = action == NETCENTRAL_ADD_EDGES && m->kind & WEIGHTED;
        set_edge(m, u, v, (unsigned)weight + (adds ? m->weights[u][v] : 0), m->relations[u][v]);
    }
}

static const char *const words[] = {NULL, "red", "green", "a rather long word for a colour"};

static void set_values(model *m, netcentral_changes *changes) {
    for (uint64_t i = below(8), u, v; i > 0; i--) {
        uint8_t word = (uint8_t)below(4);
        draw_ends(m, &u, &v);
        OK(netcentral_changes_attribute(ctx, changes, "colour", &v, NULL, &words[word], 1));
        m->colours[v] = word;
        if (!m->weights[u][v])
            continue;
        OK(netcentral_changes_attribute(ctx, changes, "relation", &u, &v, &words[word], 1));
        set_edge(m, u, v, m->weights[u][v], word);
    }
}

/* A plain update adds no attributes, and names new nodes by their ids. */
static void update(model *m, const model *old, bool plain) {
    netcentral_changes *changes;
    *m = *old;
    OK(netcentral_changes_new(ctx, old->graph, NULL, &changes));
    if (m->count < MOST && below(2)) {
        uint64_t node = m->count++, id;
        const char *name = m->names[node];
        m->right[node] = plain || below(2);
        snprintf(m->names[node], TEXT, plain || below(4) ? "%d" : "node %d", (int)node);
        OK(netcentral_changes_add_nodes(ctx, changes, &name, 1, m->right[node], &id));
        ck_assert_uint_eq(id, node);
    }
    remove_some(m, old, changes);
    add_some(m, changes, NETCENTRAL_SET_EDGES);
    add_some(m, changes, NETCENTRAL_ADD_EDGES);
    if (!plain)
        set_values(m, changes);
    OK(netcentral_changes_apply(ctx, changes, &m->graph));
    netcentral_changes_free(changes);
}

static bool same_text(const char *a, const char *b) {
    return a && b ? !strcmp(a, b) : a == b;
}

/* Check's assertions are too slow for every node, so these only tell whether all is well. */
static bool has_rows_of(netcentral_graph *graph, netcentral_graph *fresh, int direction) {
    uint64_t nodes[MOST], count = netcentral_graph_node_count(fresh);
    netcentral_reply got = {0}, wanted = {0};
    for (uint64_t node = 0; node < count; node++)
        nodes[node] = node;
    OK(nci_backend_degrees(ctx, &got, graph, nodes, count, direction, NETCENTRAL_UNLIMITED));
    OK(nci_backend_degrees(ctx, &wanted, fresh, nodes, count, direction, NETCENTRAL_UNLIMITED));
    bool same = true;
    for (uint64_t node = 0; node < count; node++)
        same &= got.answers[node].degree == wanted.answers[node].degree;
    if (nci_graph_has_lists(fresh, direction)) {
        OK(nci_backend_lists(ctx, &got, graph, nodes, count, direction));
        OK(nci_backend_lists(ctx, &wanted, fresh, nodes, count, direction));
        size_t size = wanted.neighbor_count * sizeof(uint64_t);
        same = same && got.neighbor_count == wanted.neighbor_count &&
               !memcmp(got.neighbors, wanted.neighbors, size) &&
               (!wanted.weights || !memcmp(got.weights, wanted.weights, size));
    }
    nci_reply_free(&got);
    nci_reply_free(&wanted);
    return same;
}

static bool has_node(netcentral_graph *graph, const model *m, uint64_t node) {
    const char *text;
    uint64_t found;
    return !netcentral_graph_node_name(ctx, graph, node, &text) &&
           same_text(text, m->names[node]) &&
           !netcentral_graph_find_node(ctx, graph, m->names[node], &found) && found == node &&
           !netcentral_graph_attribute(ctx, graph, node, "colour", &text) &&
           same_text(text, words[m->colours[node]]) && !nci_graph_side(ctx, graph, node, &text) &&
           same_text(text, !(m->kind & BIPARTITE) ? NULL
                           : m->right[node]       ? "right"
                                                  : "left");
}

static void compare(netcentral_graph *graph, const model *m) {
    netcentral_graph *fresh = fresh_build(m, false);
    ck_assert_uint_eq(netcentral_graph_node_count(graph), m->count);
    ck_assert_uint_eq(graph->backend.flags & ~(uint64_t)BIPARTITE, fresh->backend.flags);
    ck_assert_uint_eq(graph->facts.edges, fresh->facts.edges);
    ck_assert_uint_eq(graph->facts.self_loops, fresh->facts.self_loops);
    ck_assert(has_rows_of(graph, fresh, NETCENTRAL_OUT));
    ck_assert(!(m->kind & DIRECTED) || has_rows_of(graph, fresh, NETCENTRAL_IN));
    uint64_t node = 0;
    while (node < m->count && has_node(graph, m, node))
        node++;
    ck_assert_uint_eq(node, m->count);
    netcentral_graph_free(fresh);
}

static void compare_compacted(const model *m) {
    netcentral_graph *loaded;
    netcentral_result *table;
    OK(netcentral_graph_load(ctx, m->graph, &loaded));
    compare(loaded, m);
    netcentral_graph_free(loaded);
    OK(netcentral_graph_edge_attributes(ctx, m->graph, NULL, NULL, NETCENTRAL_UNLIMITED, NULL,
                                        &table));
    const uint64_t *u = netcentral_result_integers(table, "source");
    const uint64_t *v = netcentral_result_integers(table, "target");
    const char *const *relations = netcentral_result_texts(table, "relation");
    size_t row = 0, rows = netcentral_result_rows(table);
    while (row < rows &&
           same_text(relations ? relations[row] : NULL, words[m->relations[u[row]][v[row]]]))
        row++;
    ck_assert_uint_eq(row, m->graph->facts.edges);
    netcentral_result_free(table);
}

/* A few graphs are kept. Each step updates one of them, mostly the latest, and frees another. */
START_TEST(chains_and_branches_equal_a_fresh_build) {
    static model kept[KEPT], next;
    stream = nci_random_stream(1, (uint64_t)_i);
    start(&kept[0], kinds[_i]);
    for (size_t i = 1; i < KEPT; i++)
        update(&kept[i], &kept[0], false);
    size_t compactions = 0;
    for (size_t step = 0, latest = 0; step < STEPS; step++) {
        const model *old = &kept[below(4) ? latest : below(KEPT)];
        update(&next, old, false);
        compactions += old->graph->patch &&
                       (!next.graph->patch ||
                        next.graph->patch->version.lock != old->graph->patch->version.lock);
        latest = below(KEPT);
        netcentral_graph_free(kept[latest].graph);
        kept[latest] = next;
        compare(next.graph, &next);
        old = &kept[below(KEPT)];
        compare(old->graph, old);
        if (step % 5 == 0)
            compare_compacted(old);
    }
    ck_assert_uint_gt(compactions, 0);
    for (size_t i = 0; i < KEPT; i++)
        netcentral_graph_free(kept[i].graph);
}

/* Gives a job those of these inputs that it has, and returns a digest of all that it makes. */
static uint64_t run(const char *job, netcentral_graph *graph, const char *settings) {
    const char *nodes = scratch_file("nodes.txt", "1\n2\n25\n", 7), *out = scratch_path("out.txt");
    const netcentral_input known[] = {
        {"from", "1", NULL},
        {"out", out, NULL},
        {"ranking", nodes, NULL},
        {"nodes", nodes, NULL},
        {"add", scratch_file("add.txt", "1 new\n", 6), NULL},
        {"labels", scratch_file("labels.txt", "1 a\n25 b\n", 9), NULL}};
    netcentral_input inputs[NCI_LENGTH(known) + 1] = {{0}}, *end = inputs;
    netcentral_result *parts, *result;
    OK(netcentral_jobs(ctx, job, &parts));
    const char *const *kind = netcentral_result_texts(keep_result(parts), "kind");
    const char *const *name = netcentral_result_texts(parts, "name");
    bool takes_graph = false;
    for (size_t row = 0; row < netcentral_result_rows(parts); row++) {
        takes_graph |= !strcmp(name[row], "graph");
        for (size_t i = 0; i < NCI_LENGTH(known); i++)
            if (!strcmp(kind[row], "input") && !strcmp(name[row], known[i].name))
                *end++ = known[i];
    }
    if (!takes_graph)
        return 1;
    remove(out);
    if (netcentral_run(ctx, job, graph, inputs, options("%s", settings), &result))
        return 0;
    return digest_result(keep_result(result)) ^ digest_file(out);
}

static const char *const variants[][2] = {
    {"pagerank", "k=5"},
    {"pagerank", "k=5 budget=30"},
    {"pagerank", "k=5 method=end-point walks=500"},
    {"top", "k=3 budget=30 page_size=4"},
    {"walk", "steps=500 walkers=3 kind=non-backtracking"},
    {"walk", "steps=50 budget=20"},
    {"estimate", "budget=60"},
    {"classify", "budget=30"},
};

/* A job that does not suit a kind of graph must refuse both, and must suit another kind. */
START_TEST(every_job_gives_the_bytes_of_a_fresh_build) {
    static const uint64_t tried[] = {BIPARTITE, DIRECTED | WEIGHTED | IN_LISTS};
    static model m, old;
    netcentral_result *jobs;
    OK(netcentral_jobs(ctx, NULL, &jobs));
    const char *const *names = netcentral_result_texts(keep_result(jobs), "job");
    size_t count = netcentral_result_rows(jobs);
    netcentral_graph *snapshots[NCI_LENGTH(tried)], *fresh[NCI_LENGTH(tried)];
    for (size_t k = 0; k < NCI_LENGTH(tried); k++) {
        stream = nci_random_stream(2, k);
        start(&m, tried[k]);
        for (int step = 0; step < 4; step++) {
            old = m;
            update(&m, &old, true);
            netcentral_graph_free(old.graph);
        }
        ck_assert(m.graph->patch);
        snapshots[k] = keep_graph(m.graph);
        fresh[k] = keep_graph(fresh_build(&m, m.kind & BIPARTITE));
    }
    for (size_t i = 0; i < count + NCI_LENGTH(variants); i++) {
        const char *job = i < count ? names[i] : variants[i - count][0];
        const char *settings = i >= count ? variants[i - count][1] : "";
        bool ran = false;
        for (size_t k = 0; k < NCI_LENGTH(tried); k++) {
            uint64_t wanted = run(job, fresh[k], settings);
            ck_assert_msg(run(job, snapshots[k], settings) == wanted, "%s %s", job, settings);
            ran |= wanted != 0;
        }
        ck_assert_msg(ran, "%s %s: %s", job, settings, netcentral_context_message(ctx));
    }
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, chains_and_branches_equal_a_fresh_build, 0, NCI_LENGTH(kinds));
    tcase_add_test(tests, every_job_gives_the_bytes_of_a_fresh_build);
}
