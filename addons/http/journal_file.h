/* A journal's lines: each a JSON object whose last member is a checksum of all that comes before.
 */
#ifndef NCI_HTTP_JOURNAL_FILE_H
#define NCI_HTTP_JOURNAL_FILE_H

#include "http/profile.h"

#include <stdio.h>

enum { NCI_HTTP_JOURNAL_VERSION = 1 };

/* The line for an object that is not empty, or NULL if memory is short. */
char *nci_http_encode_line(const json_t *object);

/* *record is NULL unless the line is whole and unchanged. Fails only for lack of memory, which must
 * not pass for a torn line. */
netcentral_status nci_http_decode_line(netcentral_context *ctx, const char *line, size_t length,
                                       json_t **record);

/* NETCENTRAL_ERROR_NOT_FOUND if there is no such file. */
netcentral_status nci_http_open_stream(netcentral_context *ctx, const char *path, FILE **stream);

/* *header is NULL if the file is empty, or was torn within its first line. */
netcentral_status nci_http_read_header(netcentral_context *ctx, const char *path, FILE *stream,
                                       json_t **header);

/* Fails with the cause in errno. */
netcentral_status nci_http_fail_system(netcentral_context *ctx, const char *action,
                                       const char *path);

#endif
