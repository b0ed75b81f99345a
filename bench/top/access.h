/* A known graph, shown to the library as one kind of service would show it. */
#ifndef BENCH_TOP_ACCESS_H
#define BENCH_TOP_ACCESS_H

#include "trial.h"

typedef struct access_kind {
    const char *name;
    bool from_start; /* no node count and no random nodes */
    bool uncounted;  /* random nodes, but no node count */
    bool in_lists;
    bool paged; /* with hints, and look-ups in batches */
} access_kind;

enum { ACCESS_COUNT = 6 };
extern const access_kind access_kinds[ACCESS_COUNT];

typedef struct adjacency {
    uint64_t *offsets, *targets;
} adjacency;

typedef struct view {
    const access_kind *kind;
    const known_graph *known;
    netcentral_graph *graph; /* for the sampler */
    adjacency lists[2];      /* by direction */
    uint64_t *starts, start_count;
    uint64_t start;
    bool *reached; /* by id, from `start` */
} view;

view *open_view(const known_graph *known, const access_kind *kind);
void close_view(view *self);

/* Sets `start` and `reached`. The start is a uniform node of the largest weakly connected
 * component; without in-lists, one that has out-links. */
void draw_start(view *self, uint64_t seed);

#endif
