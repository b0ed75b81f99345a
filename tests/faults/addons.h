/* What the scenarios of the add-on libraries share. */
#ifndef TESTS_FAULTS_ADDONS_H
#define TESTS_FAULTS_ADDONS_H

#include "faults/trial.h"

#include <stddef.h>

/* Both serve this graph: the nodes are n0, n1, ..., and the arcs are those for which this holds. */
enum { REMOTE_NODES = 5 };

static inline bool has_remote_arc(int source, int target) {
    return source != target && (target == 0 || target == source + 1 || source == 2);
}

void begin_addon_scenario(void);

/* Each takes answers from such a graph, which must be directed and have labels. */
void look_around(netcentral_graph *graph);
void search_remotely(netcentral_graph *graph);

/* Serves it on loopback until the test ends, and returns the URL:
 *   /people/ID                   {"people": [PERSON]}, for ids that commas separate
 *   /out/ID, /in/ID  [?skip=N]   {"people": [PERSON]} in pages of 2, with "more" and a Link header
 *   /all?skip=N                  the same, from all nodes
 * The node "moved" is redirected to n1, and any other unknown one gets status 404. */
const char *start_server(void);

#endif
