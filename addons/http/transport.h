/* Transfers: several GET requests in flight on kept-alive connections, each sent exactly once. */
#ifndef NCI_HTTP_TRANSPORT_H
#define NCI_HTTP_TRANSPORT_H

#include "http/profile.h"
#include "http/url.h"

#include <curl/curl.h>

typedef struct nci_http_transfer {
    void *owner; /* NULL while it is idle */
    CURL *handle;
    uint64_t max_bytes;

    bool sent; /* if not, no connection came about and the server saw nothing */
    bool too_large, untrusted, short_of_memory;
    char error[CURL_ERROR_SIZE]; /* empty if a whole reply came */
    long status;
    json_t *headers; /* by name in lower case */
    size_t header_bytes;
    nci_string body;
} nci_http_transfer;

typedef struct nci_http_transport {
    uint64_t opener, connector; /* the processes that opened the transport, and that made `multi` */
    CURLM *multi;
    struct curl_slist *plain_headers, *token_headers;
    char *token;
    nci_http_transfer *transfers;
    size_t size, busy;
} nci_http_transport;

/* Comes before any other use of libcurl. */
netcentral_status nci_http_start_curl(netcentral_context *ctx);

/* Close the transport whether or not this succeeds. */
netcentral_status nci_http_transport_open(netcentral_context *ctx, const nci_settings *settings,
                                          const nci_http_profile *profile, size_t connections,
                                          nci_http_transport *transport);
void nci_http_transport_close(nci_http_transport *transport);

/* Comes before a call sends or receives. After a fork it gives the child connections of its own. */
netcentral_status nci_http_transport_claim(netcentral_context *ctx, nci_http_transport *transport);

/* Needs an idle transfer. The reply's body is charged to the context. */
netcentral_status nci_http_transport_send(netcentral_context *ctx, nci_http_transport *transport,
                                          const nci_http_site *site, const char *target,
                                          bool with_token, void *owner);

/* A transfer that has ended, to be released after use; NULL if none has within about that time.
 * Wherever the reply repeats the token, it is redacted. */
nci_http_transfer *nci_http_transport_receive(nci_http_transport *transport, double seconds);

/* The same for a string that was decoded from a reply, where escapes may have hidden it. */
void nci_http_transport_hide_token(const nci_http_transport *transport, json_t *string);

/* Makes it idle, breaking it off if need be. */
void nci_http_transport_release(nci_http_transport *transport, nci_http_transfer *transfer);

/* NULL if the reply has no such header, or the name is NULL. */
const char *nci_http_header(const nci_http_transfer *transfer, const char *name);

#endif
