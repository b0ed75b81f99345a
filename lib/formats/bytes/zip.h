/* Zip archives, as a layer of a stream. */
#ifndef NCI_FORMATS_BYTES_ZIP_H
#define NCI_FORMATS_BYTES_ZIP_H

#include "formats/bytes/members.h"

/* A zip of several files is left as it is: its bytes start with "PK", and these calls reach its
 * members. A member is freed before its archive. A missing one is NETCENTRAL_ERROR_NOT_FOUND. */
bool nci_zip_has(const nci_stream *archive, const char *name);
netcentral_status nci_zip_open_member(netcentral_context *ctx, nci_stream *archive,
                                      const char *name, nci_stream **member);

/* Reads the directory of a zip, and if one file fits the request replaces *stream by that. */
netcentral_status nci_zip_enter(netcentral_context *ctx, nci_stream **stream,
                                nci_member_request request);

/* Refuses a zip that was left as it is, naming its files. Passes any other stream. */
netcentral_status nci_zip_refuse(netcentral_context *ctx, const nci_stream *stream);

#endif
