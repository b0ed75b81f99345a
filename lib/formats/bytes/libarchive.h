/* bzip2, xz and tar, as layers of a stream. */
#ifndef NCI_FORMATS_BYTES_LIBARCHIVE_H
#define NCI_FORMATS_BYTES_LIBARCHIVE_H

#include "formats/bytes/members.h"

typedef enum nci_wrapper { NCI_BZIP2, NCI_XZ, NCI_TAR } nci_wrapper;

/* Puts a layer on *stream that unpacks it. Of a tar archive it gives the first member that fits the
 * request, and fails with that member's last byte if the rest is damaged or holds another. Whatever
 * the status, *stream is still to be freed. */
netcentral_status nci_libarchive_enter(netcentral_context *ctx, nci_stream **stream,
                                       nci_wrapper wrapper, nci_member_request request);

#endif
