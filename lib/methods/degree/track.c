/* Tracking: starts a search from an earlier list, and compares a new list with it. */
#include "methods/degree/track.h"

#include "base/memory.h"
#include "table/result.h"

#include <stdio.h>
#include <string.h>

void nci_track_free(nci_track *track) {
    for (size_t i = 0; i < track->count; i++)
        nci_free(track->names[i]);
    nci_free(track->names);
    nci_idmap_free(&track->present);
    nci_free(track->ranks);
    *track = (nci_track){0};
}

/* A name may be on both sides of a bipartite graph; the ranked one is meant. */
static netcentral_status find(netcentral_context *ctx, const netcentral_sampler *sampler,
                              const char *name, uint64_t *id) {
    netcentral_graph *graph = sampler->crawl.graph;
    if (graph->backend.left_count == 0 || !graph->backend.find)
        return netcentral_graph_find_node(ctx, graph, name, id);
    size_t size = strlen(name) + sizeof "right:";
    char *sided = NCI_NEW_RAW(ctx, char, size);
    if (!sided)
        return NETCENTRAL_ERROR_MEMORY;
    snprintf(sided, size, "%s:%s", sampler->direction == NETCENTRAL_IN ? "right" : "left", name);
    netcentral_status status = netcentral_graph_find_node(ctx, graph, sided, id);
    nci_free(sided);
    return status == NETCENTRAL_ERROR_NOT_FOUND ? netcentral_graph_find_node(ctx, graph, name, id)
                                                : status;
}

static netcentral_status add(netcentral_context *ctx, const netcentral_sampler *sampler,
                             const char *name, nci_track *track) {
    if (!name)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT, "name %zu is NULL", track->count);
    track->names[track->count] = nci_copy_text(ctx, name, strlen(name));
    if (!track->names[track->count++])
        return NETCENTRAL_ERROR_MEMORY;
    uint64_t id;
    netcentral_status status = find(ctx, sampler, name, &id);
    if (status != NETCENTRAL_OK)
        return status == NETCENTRAL_ERROR_NOT_FOUND ? NETCENTRAL_OK : status;
    uint32_t index;
    NCI_TRY(nci_idmap_add(ctx, &track->present, id, &index));
    if (track->ranks[index] != 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "the earlier list has \"%s\" twice, at ranks %zu and %zu", name,
                        track->ranks[index], track->count);
    track->ranks[index] = track->count;
    return NETCENTRAL_OK;
}

/* The earlier search may have had this seed. Its draws would then miss the same nodes again, and
 * the recall estimate would take that for a sign that there are none. */
static void draw_anew(netcentral_sampler *sampler) {
    for (size_t i = 0; i < sampler->track.count; i++)
        for (const char *c = sampler->track.names[i]; *c; c++)
            sampler->key = nci_mix(sampler->key + (unsigned char)*c);
    if (sampler->track.count > 0)
        nci_uniform_seed(&sampler->uniform, sampler->key);
}

netcentral_status netcentral_sampler_track(netcentral_context *ctx, netcentral_sampler *sampler,
                                           const char *const *names, size_t count) {
    NCI_REQUIRE(ctx, sampler && (names || count == 0));
    nci_track track = {.names = NCI_NEW(ctx, char *, count), .ranks = NCI_NEW(ctx, size_t, count)};
    netcentral_status status = track.names && track.ranks ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < count && status == NETCENTRAL_OK; i++)
        status = add(ctx, sampler, names[i], &track);
    nci_track_free(status == NETCENTRAL_OK ? &sampler->track : &track);
    NCI_TRY(status);
    sampler->track = track;
    draw_anew(sampler);
    return NETCENTRAL_OK;
}

static netcentral_status look_up(netcentral_context *ctx, netcentral_sampler *sampler,
                                 uint32_t *nodes) {
    const nci_idmap *present = &sampler->track.present;
    for (size_t i = 0; i < present->count; i++)
        NCI_TRY(nci_crawl_intern(ctx, &sampler->crawl, present->keys[i], &nodes[i]));
    return nci_crawl_look_up(ctx, &sampler->crawl, nodes, present->count, sampler->direction);
}

netcentral_status nci_track_look_up(netcentral_context *ctx, netcentral_sampler *sampler) {
    if (sampler->track.present.count == 0)
        return NETCENTRAL_OK;
    uint32_t *nodes = NCI_NEW_RAW(ctx, uint32_t, sampler->track.present.count);
    netcentral_status status = nodes ? look_up(ctx, sampler, nodes) : NETCENTRAL_ERROR_MEMORY;
    nci_free(nodes);
    return status;
}

typedef enum change { STAYED, ENTERED, LEFT, ROSE, FELL, CHANGE_COUNT } change;

typedef struct changes {
    netcentral_result *result;
    const char **names, **kinds;
    double *ranks, *earlier_ranks;
    size_t rows;
    uint64_t counts[CHANGE_COUNT];
} changes;

/* A rank of 0 is none. */
static void add_row(netcentral_context *ctx, changes *table, const char *name, size_t rank,
                    size_t earlier) {
    static const char *const words[] = {"stayed", "entered", "left", "rose", "fell"};
    change kind = !rank             ? LEFT
                  : !earlier        ? ENTERED
                  : rank == earlier ? STAYED
                  : rank < earlier  ? ROSE
                                    : FELL;
    table->names[table->rows] = nci_result_keep_text(ctx, table->result, name);
    table->kinds[table->rows] = words[kind];
    table->ranks[table->rows] = rank ? (double)rank : NAN;
    table->earlier_ranks[table->rows++] = earlier ? (double)earlier : NAN;
    table->counts[kind]++;
}

/* An exact scan spends nothing from the crawl. */
static void report_unchecked(netcentral_context *ctx, const netcentral_sampler *sampler,
                             const bool *kept) {
    const nci_track *track = &sampler->track;
    size_t unchecked = 0;
    for (size_t i = 0; i < track->present.count && sampler->crawl.spent > 0; i++) {
        uint32_t node = nci_idmap_find(&sampler->crawl.ids, track->present.keys[i]);
        unchecked += !kept[track->ranks[i]] && node != NCI_NONE &&
                     nci_sampler_ranks(sampler, node) &&
                     nci_sampler_degree(sampler, node) == NCI_UNKNOWN &&
                     !nci_crawl_is_lost(&sampler->crawl, node);
    }
    if (unchecked > 0)
        nci_notice(
            ctx,
            "%zu nodes of the earlier list count as having left, but the search ended before "
            "it could look them up",
            unchecked);
}

static netcentral_status compare(netcentral_context *ctx, const netcentral_sampler *sampler,
                                 const uint64_t *ids, size_t count, bool *kept, changes *table) {
    const nci_track *track = &sampler->track;
    for (size_t row = 0; row < count; row++) {
        uint32_t index = nci_idmap_find(&track->present, ids[row]);
        size_t earlier = index == NCI_NONE ? 0 : track->ranks[index];
        const char *name;
        NCI_TRY(netcentral_graph_node_name(ctx, sampler->crawl.graph, ids[row], &name));
        add_row(ctx, table, name, row + 1, earlier);
        kept[earlier] = true;
    }
    for (size_t rank = 1; rank <= track->count; rank++)
        if (!kept[rank])
            add_row(ctx, table, track->names[rank - 1], 0, rank);
    report_unchecked(ctx, sampler, kept);
    nci_result_truncate(table->result, table->rows);
    nci_result_set_integer(ctx, table->result, "entered", table->counts[ENTERED]);
    nci_result_set_integer(ctx, table->result, "left", table->counts[LEFT]);
    nci_result_set_integer(ctx, table->result, "moved", table->counts[ROSE] + table->counts[FELL]);
    return NETCENTRAL_OK;
}

netcentral_status netcentral_sampler_changes(netcentral_context *ctx, netcentral_sampler *sampler,
                                             const netcentral_result *top,
                                             netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, sampler && top && result);
    if (netcentral_result_type(top, "node") != NETCENTRAL_TYPE_NODE)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT, "the result has no column of nodes");
    size_t count = netcentral_result_rows(top);
    changes table = {.result = nci_result_new(ctx, count + sampler->track.count)};
    table.names = nci_result_add_texts(ctx, table.result, "node");
    table.kinds = nci_result_add_texts(ctx, table.result, "change");
    table.ranks = nci_result_add_reals(ctx, table.result, "rank");
    table.earlier_ranks = nci_result_add_reals(ctx, table.result, "earlier_rank");
    bool *kept = NCI_NEW(ctx, bool, sampler->track.count + 1);
    netcentral_status status = NETCENTRAL_ERROR_MEMORY;
    if (kept && table.earlier_ranks)
        status =
            compare(ctx, sampler, netcentral_result_integers(top, "node"), count, kept, &table);
    nci_free(kept);
    if (status == NETCENTRAL_OK)
        return nci_result_finish(table.result, result);
    netcentral_result_free(table.result);
    return status;
}
