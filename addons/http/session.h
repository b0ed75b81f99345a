/* The state behind a remote graph, and the steps from a callback to the transport:
 * lookup.c and sample.c turn callbacks into requests, exchange.c gets each one answered from the
 * journal or the server, and record.c reduces a reply to the record that the journal keeps. */
#ifndef NCI_HTTP_SESSION_H
#define NCI_HTTP_SESSION_H

#include "common/name_table.h"
#include "http/journal.h"
#include "http/pace.h"

enum { NCI_HTTP_CAUSE_SIZE = 400 };

typedef struct nci_http_server {
    nci_http_site site;
    nci_http_pace pace;
    bool gets_token;
    uint64_t answers; /* since the graph was opened */
} nci_http_server;

typedef struct nci_http_session {
    nci_http_profile profile;
    nci_http_server api, lister; /* the second has no origin unless `random_url` is another */
    char *random_path;
    nci_http_transport transport;
    nci_http_journal journal;
    uint64_t retries, patience, max_pages;
    double max_wait; /* seconds */

    /* Requests: the cap, those paid for in all runs, and those charged to calls in this one. */
    uint64_t max_requests, paid, charged;
    uint64_t failure_notices; /* notices of requests that were given up */
    bool told_of_surplus, hinted_surplus, told_of_doubt, told_of_earlier_url;

    nci_name_table names;
    nci_id_table linked; /* nodes that a list has named, if the profile knows stubs */

    struct nci_http_open_list **open_lists; /* lists that have a cursor out */
    size_t open_list_count, open_list_capacity;
    netcentral_charge *open_lists_charge;

    /* By direction: the lists that one batch should count. Until that has stopped growing, such
     * batches go one at a time. */
    struct {
        json_int_t size;
        bool settled;
    } counting[2];

    const char *omitted; /* the nodes that an earlier edition's random pages leave out, or NULL */
    uint64_t range, highest_hit; /* positions are below the first, and reach the second */
    uint64_t highest_full;       /* the same for pages that were not short */
    uint64_t first_seed, pages_drawn, pages_taken, round_size;
    nci_id_table positions; /* to 1 + the number of the page drawn there */
} nci_http_session;

typedef struct nci_http_request {
    const nci_http_call *call;
    char *key;
    char *target;
    const char *first_target; /* of the list that this is a page of */
    json_t *extra;            /* members for its records, or NULL */

    /* OK or GONE, with a record; FAILED; or OPEN if the exchange ended first. */
    nci_http_outcome outcome;
    json_t *record;
    netcentral_charge *charge; /* for the record */

    /* The exchange's own. */
    struct nci_http_request *behind;
    enum { NCI_HTTP_QUEUED, NCI_HTTP_PAID, NCI_HTTP_IN_FLIGHT, NCI_HTTP_TRIED } stage;
    size_t entry; /* of its last try */
    uint64_t failures, throttles, hops, ticket, answers_before;
    double not_before;
    bool alone;
} nci_http_request;

void nci_http_request_clear(nci_http_request *request);

/* Gets the requests answered, as far as the budget goes, earlier ones first. All are of one call;
 * those without a key are passed over. Outcomes stand whatever the status. */
netcentral_status nci_http_exchange(nci_http_session *session, netcentral_reply *reply,
                                    nci_http_request *requests, size_t count);

/* The record of a transfer that was sent, or NULL if memory is short. */
json_t *nci_http_make_record(const nci_http_profile *profile, const nci_http_site *site,
                             const nci_http_request *request, const nci_http_transfer *transfer,
                             const nci_http_quota *quota);

/* Gives a record's node its id, keeps its label and passes its degrees on as hints. */
netcentral_status nci_http_intern_node(nci_http_session *session, netcentral_reply *reply,
                                       const json_t *node, bool right, uint64_t *id);

/* Appends the neighbours in a node's record that are not yet in `seen`. */
netcentral_status nci_http_intern_neighbors(nci_http_session *session, netcentral_reply *reply,
                                            const json_t *node, bool right, nci_id_table *seen,
                                            nci_id_list *neighbors);

/* Ends a callback that has come to `status`. Once the journal has used up the budget, this passes
 * on the degrees in it, which no call may have asked for. */
netcentral_status nci_http_hint_surplus(nci_http_session *session, netcentral_reply *reply,
                                        netcentral_status status);

/* The callbacks. */
netcentral_status nci_http_degrees(void *user, const uint64_t *nodes, size_t count,
                                   int32_t direction, netcentral_reply *reply);
netcentral_status nci_http_lists(void *user, const uint64_t *nodes, const uint64_t *cursors,
                                 size_t count, int32_t direction, netcentral_reply *reply);
netcentral_status nci_http_random_nodes(void *user, uint64_t seed, size_t wanted,
                                        netcentral_reply *reply);

void nci_http_free_open_lists(nci_http_session *session);

#endif
