/* A list of changes, checked and with every name turned into an id. */
#ifndef NCI_STORAGE_SNAPSHOT_CHANGES_H
#define NCI_STORAGE_SNAPSHOT_CHANGES_H

#include "base/options.h"
#include "storage/snapshot/snapshot.h"

#include <netcentral/update.h>

typedef struct nci_edge_change {
    nci_edge ends;
    double weight;
    int action;
} nci_edge_change;

typedef struct nci_value_change {
    nci_edge ends;       /* the target is NCI_NONE for a node */
    uint32_t key, value; /* among the texts */
} nci_value_change;

typedef struct nci_update_config {
    int skip_unknown;
} nci_update_config;

extern const nci_option nci_update_options[];

struct netcentral_changes {
    netcentral_graph *graph; /* a snapshot, or verified and with parts */
    const nci_snapshot *old;
    nci_snapshot view;
    nci_update_config config;

    /* All texts are held with their terminators. */
    nci_texts names; /* of the new nodes, each after 'l' if it is on the left side, or else 'r' */
    nci_text_index name_index;
    nci_texts texts;
    nci_edge_change *edges;
    nci_value_change *values;
    size_t edge_count, edge_capacity, value_count, value_capacity;
    uint64_t skipped; /* removals of edges that the graph lacks */
    char *spelled;
    size_t spelled_capacity;
};

static inline const char *nci_changes_text(const nci_texts *texts, size_t index) {
    size_t length;
    return nci_texts_get(texts, index, &length);
}

/* How long the lists were before a call. */
typedef struct nci_changes_mark {
    size_t names, texts, edges, values;
    uint64_t skipped;
} nci_changes_mark;

nci_changes_mark nci_changes_begin(const netcentral_changes *changes);

/* Returns the status. If that is a failure, it takes back all changes since the mark. */
netcentral_status nci_changes_end(netcentral_changes *changes, nci_changes_mark mark,
                                  netcentral_status status);

/* The id for a name. A new one is added if `adds`, and else gives NCI_NONE. */
netcentral_status nci_changes_node(netcentral_context *ctx, netcentral_changes *changes, bool right,
                                   const char *name, bool adds, uint32_t *node);

/* Refuses an id that is neither old nor new. */
netcentral_status nci_changes_check_node(netcentral_context *ctx, const netcentral_changes *changes,
                                         uint64_t node);

bool nci_changes_is_left(const netcentral_changes *changes, uint32_t node);

/* For a removal, an end may be NCI_NONE. `names` is then what the message calls the two. */
netcentral_status nci_changes_edge(netcentral_context *ctx, netcentral_changes *changes,
                                   nci_edge_change change, const char *const names[2]);

netcentral_status nci_changes_value(netcentral_context *ctx, netcentral_changes *changes,
                                    nci_edge ends, const char *key, const char *value,
                                    size_t length);

/* For a message. */
const char *nci_changes_name(netcentral_context *ctx, const netcentral_changes *changes,
                             uint32_t node, char name[NCI_SHORT_NAME_SIZE]);

/* Replaces the rows that the changes touch, and sets the counts. In rows.c. */
netcentral_status nci_changes_apply_edges(netcentral_context *ctx,
                                          const netcentral_changes *changes,
                                          nci_snapshot *snapshot);

#endif
