/* Fingerprints, to tell whether two answers are the same in every byte. They use no global
 * state, so any thread may take them. */
#ifndef TESTS_DIGEST_H
#define TESTS_DIGEST_H

#include <netcentral/netcentral.h>

/* Each mixes something into `digest`. */
uint64_t digest_bytes(uint64_t digest, const void *bytes, size_t size);
uint64_t digest_text(uint64_t digest, const char *text);
uint64_t digest_column(uint64_t digest, const netcentral_result *result, const char *column);
uint64_t digest_columns(uint64_t digest, const netcentral_result *result);

/* Columns and scalars. */
uint64_t digest_result(const netcentral_result *result);

/* Rows, names and attributes; 0 if they cannot be read. Of a large graph in memory it takes all
 * rows and a sample of the rest. */
uint64_t digest_graph(netcentral_context *context, netcentral_graph *graph);

/* 0 if it cannot be read. */
uint64_t digest_file(const char *path);

#endif
