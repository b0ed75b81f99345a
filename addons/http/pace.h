/* Pacing: when the next request may go to a server, from what its replies said and whether the last
 * ones failed. It decides on time alone, never on what is asked, so results do not depend on it. */
#ifndef NCI_HTTP_PACE_H
#define NCI_HTTP_PACE_H

#include "http/transport.h"

/* What a reply's headers say. Each is negative if they do not. */
typedef struct nci_http_quota {
    double remaining;   /* requests */
    double reset;       /* seconds until there are more */
    double retry_after; /* seconds */
} nci_http_quota;

nci_http_quota nci_http_read_quota(const nci_http_profile *profile,
                                   const nci_http_transfer *transfer);

typedef struct nci_http_pace {
    double spacing, backoff; /* seconds */
    double not_before;
    const char *reason; /* for that pause, if it is worth telling */
    double allowance;   /* requests that the server is known to take; 0 at first */
    uint64_t sent;      /* requests so far: each one's number is its ticket */

    /* Failures in a row. Requests that were in flight together fail as one. */
    uint64_t streak, streak_ticket;
} nci_http_pace;

/* Whether a request may join `busy` others, once the pause is over. */
bool nci_http_pace_has_room(const nci_http_pace *pace, size_t busy);

uint64_t nci_http_pace_send(nci_http_pace *pace, uint64_t cost); /* returns the ticket */
void nci_http_pace_pause(nci_http_pace *pace, double seconds, const char *reason);

/* `alone` means that no other request was in flight at any time during this one. */
void nci_http_pace_learn(nci_http_pace *pace, const nci_http_quota *quota, bool alone);
void nci_http_pace_fail(nci_http_pace *pace, uint64_t ticket, bool throttled);

/* The seconds to wait after that many failures. */
double nci_http_pace_backoff(const nci_http_pace *pace, uint64_t failures);

#define NCI_HTTP_RATE_LIMIT "waiting for the server's rate limit"
#define NCI_HTTP_BACKING_OFF "waiting to try again after a failure"

#endif
