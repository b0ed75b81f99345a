/* The methods that the two-stage paper compares itself with. As there, a request reads up to 5,000
 * neighbours or one degree. */
#include "trial.h"

#include <stdlib.h>

enum { PAGE = 5000 };

/* The sources of a bipartite graph are on its left. */
static uint64_t random_source(const known_graph *known, unsigned short state[3]) {
    uint64_t left_count = netcentral_graph_left_count(known->graph);
    return (uint64_t)(erand48(state) * (double)(left_count ? left_count : known->node_count));
}

static netcentral_result *first_page(const known_graph *known, uint64_t node, const uint64_t **list,
                                     size_t *length) {
    netcentral_result *page;
    check(netcentral_graph_neighbors(ctx, known->graph, node, NETCENTRAL_OUT, &page));
    *list = netcentral_result_integers(page, "node");
    *length = netcentral_result_rows(page) < PAGE ? netcentral_result_rows(page) : PAGE;
    return page;
}

/* Takes a node out of the frontier: the one most linked to so far, or one in proportion to that. */
static uint64_t pick(uint64_t *frontier, size_t *count, const double *links, bool greedy,
                     unsigned short state[3]) {
    double total = 0;
    size_t chosen = 0;
    for (size_t i = 0; i < *count; i++) {
        total += links[frontier[i]];
        chosen = links[frontier[i]] > links[frontier[chosen]] ? i : chosen;
    }
    if (!greedy) {
        double rest = erand48(state) * total;
        for (chosen = 0; chosen + 1 < *count && rest >= links[frontier[chosen]]; chosen++)
            rest -= links[frontier[chosen]];
    }
    uint64_t node = frontier[chosen];
    frontier[chosen] = frontier[--*count];
    return node;
}

static void crawl(const known_graph *known, uint64_t budget, uint64_t seed, bool greedy,
                  double *links) {
    unsigned short state[3] = SEEDED(seed);
    uint64_t *frontier = allocate(known->node_count, sizeof *frontier);
    bool *read = allocate(known->node_count, sizeof *read);
    size_t count = 0, length;
    for (uint64_t request = 0; request < budget; request++) {
        uint64_t node =
            count ? pick(frontier, &count, links, greedy, state) : random_source(known, state);
        if (read[node])
            continue;
        read[node] = true;
        const uint64_t *list;
        netcentral_result *page = first_page(known, node, &list, &length);
        for (size_t i = 0; i < length; i++)
            if (links[list[i]]++ == 0 && !read[list[i]])
                frontier[count++] = list[i];
        netcentral_result_free(page);
    }
    free(read);
    free(frontier);
}

void crawl_ai(const known_graph *known, uint64_t budget, uint64_t seed, double *scores) {
    crawl(known, budget, seed, false, scores);
}

void crawl_gai(const known_graph *known, uint64_t budget, uint64_t seed, double *scores) {
    crawl(known, budget, seed, true, scores);
}

void highest_degree(const known_graph *known, uint64_t budget, uint64_t seed, double *scores) {
    unsigned short state[3] = SEEDED(seed);
    for (uint64_t spent = 0; spent++ < budget;) {
        const uint64_t *list;
        size_t length;
        netcentral_result *page = first_page(known, random_source(known, state), &list, &length);
        for (size_t i = 0; i < length && spent < budget; i++) {
            spent += scores[list[i]] == 0;
            scores[list[i]] = (double)known->degrees[list[i]];
        }
        netcentral_result_free(page);
    }
}

/* Alpha is the mean out-degree. The strict walk pays for every page; the relaxed one, per step. */
static void walk(const known_graph *known, uint64_t budget, uint64_t seed, bool strict,
                 double *scores) {
    netcentral_options *options = parse_options("kind=jumps use_weights=false");
    double degree_sum = 0;
    for (uint64_t v = 0; v < known->node_count; v++)
        degree_sum += (double)known->degrees[v];
    check(
        netcentral_options_set_real(ctx, options, "alpha", degree_sum / (double)known->node_count));
    check(netcentral_options_set_integer(ctx, options, "seed", seed));
    if (strict)
        check(netcentral_options_set_integer(ctx, options, "budget", budget));

    netcentral_walker *walker;
    netcentral_result *visits;
    check(netcentral_walker_new(ctx, known->graph, NULL, 0, options, &walker));
    check(netcentral_walker_visits(ctx, walker, NETCENTRAL_UNLIMITED, budget, &visits));
    const uint64_t *nodes = netcentral_result_integers(visits, "node");
    for (size_t row = 0; row < netcentral_result_rows(visits); row++)
        scores[nodes[row]] = (double)known->degrees[nodes[row]];
    netcentral_result_free(visits);
    netcentral_walker_free(walker);
    netcentral_options_free(options);
}

void strict_walk(const known_graph *known, uint64_t budget, uint64_t seed, double *scores) {
    walk(known, budget, seed, true, scores);
}

void relaxed_walk(const known_graph *known, uint64_t budget, uint64_t seed, double *scores) {
    walk(known, budget, seed, false, scores);
}
