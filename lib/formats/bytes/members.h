/* Which member of a zip or tar archive is read. Names are compared and shown, and never opened. */
#ifndef NCI_FORMATS_BYTES_MEMBERS_H
#define NCI_FORMATS_BYTES_MEMBERS_H

#include "formats/bytes/layer.h"

enum { NCI_MEMBER_HEAD_SIZE = 2048 };

/* Zeroed, it asks for the one member that is no note, such as a readme. */
typedef struct nci_member_request {
    bool graph;       /* tables about its nodes and descriptions are passed over too */
    bool nested;      /* the archive is itself a member, so `member` cannot reach into it */
    const char *name; /* the option `member`, or NULL */
} nci_member_request;

/* Some names, for a message. */
typedef struct nci_member_list {
    size_t count, shown;
    char text[320];
} nci_member_list;

/* Zero it and set the request. Then add each regular file of the archive. */
typedef struct nci_member_choice {
    nci_member_request request;
    nci_member_list candidates, others;
} nci_member_choice;

/* Whether the member could be the one. `head` is its first bytes, or empty if they are not known.
 */
bool nci_member_fits(nci_member_request request, nci_span name, nci_span head);
void nci_member_add(nci_member_choice *choice, nci_span name, bool fits);

/* Names the candidate in a notice, unless the user did. */
void nci_member_announce(netcentral_context *ctx, const nci_member_choice *choice,
                         const char *archive);

/* Fails unless there is exactly one candidate. */
netcentral_status nci_member_settle(netcentral_context *ctx, const nci_member_choice *choice,
                                    const char *archive);

/* Calls the stream "ARCHIVE (MEMBER)" in messages, and gives it the member's extension. */
netcentral_status nci_member_name_stream(netcentral_context *ctx, nci_stream *stream,
                                         nci_span name);

#endif
