/* Which of a graph's nodes this process owns. Code that sums and reads neighbours through a
 * layout runs unchanged on a whole graph and on one process's part of it.
 *
 * Arrays go by place: the own nodes first, then the ghosts, which are other processes' nodes. On
 * a whole graph a place is an id, and the collective calls below do nothing. */
#ifndef NCI_NUMERIC_LAYOUT_H
#define NCI_NUMERIC_LAYOUT_H

#include "base/context.h"

struct nci_part;

typedef struct nci_layout_ops {
    netcentral_status (*sum)(netcentral_context *ctx, const struct nci_part *part, double *values,
                             size_t count);
    netcentral_status (*max)(netcentral_context *ctx, const struct nci_part *part, double *value);
    netcentral_status (*fetch)(netcentral_context *ctx, const struct nci_part *part, void *items,
                               size_t width);
    uint32_t (*place)(const struct nci_part *part, uint64_t id);
} nci_layout_ops;

typedef struct nci_layout {
    size_t first;              /* the id of the first own node */
    size_t places;             /* own nodes and ghosts */
    size_t total;              /* nodes in the whole graph */
    const nci_layout_ops *ops; /* NULL for a whole graph */
    struct nci_part *part;
} nci_layout;

static inline nci_layout nci_layout_whole(size_t node_count) {
    return (nci_layout){.places = node_count, .total = node_count};
}

/* Of a node that has one. */
static inline uint64_t nci_layout_place(const nci_layout *layout, uint64_t id) {
    return layout->ops ? layout->ops->place(layout->part, id) : id;
}

/* Replaces each value by its sum over all processes. */
static inline netcentral_status nci_layout_sum(netcentral_context *ctx, const nci_layout *layout,
                                               double *values, size_t count) {
    return layout->ops ? layout->ops->sum(ctx, layout->part, values, count) : NETCENTRAL_OK;
}

/* The same for a count, which a double holds exactly. */
static inline netcentral_status nci_layout_count(netcentral_context *ctx, const nci_layout *layout,
                                                 uint64_t *count) {
    double sum = (double)*count;
    NCI_TRY(nci_layout_sum(ctx, layout, &sum, 1));
    *count = (uint64_t)sum;
    return NETCENTRAL_OK;
}

static inline netcentral_status nci_layout_max(netcentral_context *ctx, const nci_layout *layout,
                                               double *value) {
    return layout->ops ? layout->ops->max(ctx, layout->part, value) : NETCENTRAL_OK;
}

/* Fills in the ghosts' items, of `width` bytes each, from their owners. */
static inline netcentral_status nci_layout_fetch(netcentral_context *ctx, const nci_layout *layout,
                                                 void *items, size_t width) {
    return layout->ops ? layout->ops->fetch(ctx, layout->part, items, width) : NETCENTRAL_OK;
}

#endif
