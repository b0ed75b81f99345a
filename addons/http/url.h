/* URLs. A request is named by its target, the path and query, and is sent to a site's origin, so
 * nothing that a server or a user writes can lead to another host. */
#ifndef NCI_HTTP_URL_H
#define NCI_HTTP_URL_H

#include "common/addon.h"

typedef struct nci_http_site {
    char *origin; /* scheme://host:port */
    char *host;
    char *path; /* of the user's URL, without a last slash */
    bool secure, loopback;
} nci_http_site;

/* Free the site whether or not this succeeds. */
netcentral_status nci_http_site_parse(netcentral_context *ctx, const char *url,
                                      nci_http_site *site);
void nci_http_site_free(nci_http_site *site);
bool nci_http_site_is_within(const nci_http_site *site, const char *domain);

/* Appends text with all but unreserved characters escaped, and those in `kept`. */
void nci_http_escape(nci_string *url, const char *text, const char *kept);

/* Each returns a new string, or NULL if memory is short. */
char *nci_http_replace(const char *text, const char *placeholder, const char *value);
char *nci_http_with_parameter(const char *target, const char *name, const char *value);

uint64_t nci_http_parameter(const char *target, const char *name, uint64_t fallback);

/* Gives the target of a link that was found at `from`, or NULL if it is malformed or leaves the
 * site. Returns false if memory ran out. */
bool nci_http_follow(const nci_http_site *site, const char *from, const char *link, char **target);

/* The link with rel="next" in a Link header, not terminated; or NULL. */
const char *nci_http_next_link(const char *header, size_t *length);

#endif
