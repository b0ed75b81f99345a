/* Lists of changes, the snapshots that they make, and the job. */
#include "faults/scenario.h"

#include "support/harness.h"

#include <string.h>

static netcentral_changes *begin(const scenario *self, netcentral_graph *graph) {
    const netcentral_options *settings = settings_of(self, "update");
    CALL(netcentral_changes_new, ctx, graph, settings, &out.changes);
    return out.changes;
}

static const char *file_of(const char *name, const char *text) {
    return scratch_file(name, text, strlen(text));
}

static void change(const scenario *self) {
    static const uint64_t sources[] = {0, 1}, targets[] = {2, 3};
    static const double weights[] = {1, 1};
    static const char *const names[] = {"x", "y"}, *const others[] = {"1", "z"};
    uint64_t nodes[2];
    netcentral_changes *changes = begin(self, graph_of(self));
    CALL(netcentral_changes_add_nodes, ctx, changes, OPTIONAL(names), 2, 0, ALWAYS(nodes));
    CALL(netcentral_changes_edges, ctx, changes, OR_BAD(NETCENTRAL_SET_EDGES, 3), sources, targets,
         OPTIONAL(weights), 2);
    CALL(netcentral_changes_named_edges, ctx, changes, OR_BAD(NETCENTRAL_ADD_EDGES, -1), names,
         others, OPTIONAL(weights), 2);
    CALL(netcentral_changes_attribute, ctx, changes, "kind", nodes, NULL, names, 2);
    CALL(netcentral_changes_attribute, ctx, changes, "relation", sources, OPTIONAL(targets), names,
         2);
    CALL(netcentral_changes_apply, ctx, changes, &out.graph);

    netcentral_graph *first = out.graph;
    const char *path = file_of("edges.txt", "x y\ny 2\n");
    changes = begin(self, first);
    CALL(netcentral_changes_remove_nodes, ctx, changes, targets, 1);
    CALL(netcentral_graph_open_like, ctx, first, path, NULL, &out.graph);
    netcentral_graph *edges = out.graph;
    CALL(netcentral_changes_merge, ctx, changes, NETCENTRAL_ADD_EDGES, edges, NULL);
    CALL(netcentral_changes_apply, ctx, changes, &out.graph);
}

/* The save compacts the snapshot and puts its sides in order. */
static void job(const scenario *self) {
    const char *ratings = file_of("ratings.txt", "a x 1\na y 2\nb y 3\n");
    const netcentral_options *kind = options("bipartite=1 weighted=1");
    CALL(netcentral_graph_open, ctx, ratings, ALWAYS(kind), &out.graph);
    netcentral_graph *graph = out.graph;
    const netcentral_input inputs[] = {
        {"out", file_of("new.ncg", "old"), NULL},
        {"add", file_of("add.txt", "c x 4\n"), NULL},
        {"remove", file_of("remove.txt", "a y\n"), NULL},
        {"attach", file_of("kinds.csv", "node,side,kind\nc,left,new\nz,right,old\n"), NULL},
        {0}};
    guard_file(inputs[0].text);
    CALL(netcentral_run, ctx, self->subject, ALWAYS(graph), ALWAYS(inputs), NULL, &out.result);
}

const scenario update_scenarios[] = {
    {change, "", MEMORY, BOTH},
    {change, "skip_unknown=1", STORE},
    {job, .subject = "update"},
    {0},
};
