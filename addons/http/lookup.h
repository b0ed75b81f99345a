/* One call for degrees or lists: batch.c forms its requests, and lookup.c reads their replies. */
#ifndef NCI_HTTP_LOOKUP_H
#define NCI_HTTP_LOOKUP_H

#include "http/session.h"

/* A list that is being read. Live lists shift, so a neighbour may come on two pages. */
typedef struct nci_http_open_list {
    nci_id_table neighbors, targets;
    char *next;
    uint64_t pages;
} open_list;

typedef struct member {
    uint64_t node;
    char *name;
    size_t batch; /* SIZE_MAX if there is nothing to ask */
    size_t slot;  /* 1 + its place among the session's open lists, or 0 */
    open_list *open_list;
    nci_id_list fresh;
    json_int_t degree; /* as a record states it, or -1 */
    bool found, absent, stub;
    nci_http_outcome outcome;
} member;

typedef struct batch {
    char *first_target;
    json_int_t size;             /* members */
    open_list *pages, own_pages; /* a single node's batch goes on where its open list stopped */
} batch;

typedef struct lookup {
    nci_http_session *session;
    netcentral_context *ctx;
    netcentral_reply *reply;
    const nci_http_call *call;
    int32_t direction;
    bool for_degrees, as_hints;
    member *members;
    batch *batches;
    nci_http_request *requests; /* each batch's next page */
    size_t count, batch_count;
    size_t placed;          /* the members before this one need no new batch */
    uint64_t pages, closed; /* replies so far, and batches that have ended */
} lookup;

static inline const nci_http_call *nci_http_degree_call(const nci_http_profile *profile,
                                                        int32_t direction) {
    return profile->degree[direction].name ? &profile->degree[direction]
                                           : &profile->list[direction];
}

/* Counts the lists of nodes that the caller did not ask about. */
netcentral_status nci_http_hint_degrees(nci_http_session *session, const nci_id_list *nodes,
                                        int32_t direction, netcentral_reply *reply);

/* False for a name that no request can carry. No node has such a name. */
bool nci_http_is_requestable(const lookup *l, const char *name);

/* Opens batches as needed. The next exchange is of the first *count requests; 0 if none is left. */
netcentral_status nci_http_plan_round(lookup *l, size_t *count);

netcentral_status nci_http_request_page(lookup *l, size_t index, const char *target);
void nci_http_close_batch(lookup *l, size_t index);

#endif
