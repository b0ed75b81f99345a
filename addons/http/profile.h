/* A profile: how one service is asked for nodes, lists and degrees. docs/profiles.md is the
 * reference. All texts are lent by the profile's JSON, and are NULL where it gives none. */
#ifndef NCI_HTTP_PROFILE_H
#define NCI_HTTP_PROFILE_H

#include "common/addon.h"

#include <jansson.h>

/* What came of a request. Rules and the journal use the names in nci_http_outcomes. */
typedef enum nci_http_outcome {
    NCI_HTTP_OK,
    NCI_HTTP_GONE,
    NCI_HTTP_THROTTLED,
    NCI_HTTP_RETRY,
    NCI_HTTP_FAILED, /* another try would not help, but other requests may work */
    NCI_HTTP_FATAL,
    NCI_HTTP_MOVED,
    NCI_HTTP_OPEN /* nothing yet */
} nci_http_outcome;

extern const char *const nci_http_outcomes[];
nci_http_outcome nci_http_outcome_named(const char *name); /* NCI_HTTP_OPEN if there is none */

/* Paths into the record of a node. */
typedef struct nci_http_fields {
    const char *id, *label, *degree[2], *gone, *stub;
} nci_http_fields;

typedef struct nci_http_paging {
    const char *header, *url, *cursor, *parameter, *object, *page, *offset;
} nci_http_paging;

typedef struct nci_http_call {
    const char *name, *url, *separator, *items, *neighbors, *aliases, *advice;
    json_int_t batch, per_request, cost, size, stride, range;
    int optional;
    json_t *where;
    nci_http_paging next;
    bool is_paged;
    bool about_right; /* its items are on the right side, and so its neighbours on the left */
} nci_http_call;

typedef struct nci_http_rule {
    int status;
    const char *path, *contains;
    json_t *equals;
    json_int_t wait;
    nci_http_outcome outcome;
} nci_http_rule;

typedef enum nci_http_clock { NCI_HTTP_EPOCH, NCI_HTTP_SECONDS, NCI_HTTP_ISO8601 } nci_http_clock;

typedef struct nci_http_profile {
    json_t *root, *headers;
    const char *name, *bias, *message, *token_header, *id_after, *reserved, *right_contains;
    int directed;
    bool bipartite;
    char *edition; /* its name, a slash, and a hash of all that shapes a journal's records */
    nci_http_fields fields[2]; /* by side */

    /* One that the profile lacks has no name. Lists and degrees are by direction. */
    nci_http_call random, list[2], degree[2];

    nci_http_rule *rules;
    size_t rule_count;
    const char *remaining_header, *reserve_header, *reset_header;
    nci_http_clock reset_clock;

    /* What the service's operator asks of clients, on these hosts and those below them. */
    json_t *hosts;
    int needs_contact;
    json_int_t per_minute, connections;
} nci_http_profile;

/* `source` is as for netcentral_http_open. Free the profile whether or not this succeeds. */
netcentral_status nci_http_profile_load(netcentral_context *ctx, const char *source,
                                        nci_http_profile *profile);
void nci_http_profile_free(nci_http_profile *profile);

/* An edition of a profile, with the faults that its journals may hold. */
typedef struct nci_http_edition {
    const char *name;             /* NULL if it was never released */
    const char *omitted;          /* the nodes that its random pages leave out, or NULL */
    const char *lacked_parameter; /* without which its lists leave those out too, or NULL */
    bool gone_is_fault;           /* the service has no status for a missing node */
    bool paused_in_credit; /* it noted a pause after an answer, though prepaid credit was left */
} nci_http_edition;

const nci_http_edition *nci_http_edition_named(const char *name); /* never NULL */

/* Whether the records of one edition hold for the other. */
bool nci_http_editions_agree(const char *one, const char *other);

/* The part of a name that the service's calls take. */
const char *nci_http_short_id(const nci_http_profile *profile, const char *name);

static inline const char *nci_http_text(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

#endif
