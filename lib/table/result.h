/* Building a result.
 * The first failure is remembered and makes later additions harmless, so a producer adds all its
 * scalars unchecked and learns the outcome from nci_result_finish. */
#ifndef NCI_TABLE_RESULT_H
#define NCI_TABLE_RESULT_H

#include "table/column.h"

netcentral_result *nci_result_new(netcentral_context *ctx, size_t rows);

/* Each adds a zeroed column for the caller to fill, or returns NULL. Names are copied. */
uint64_t *nci_result_add_nodes(netcentral_context *ctx, netcentral_result *result,
                               const char *name);
uint64_t *nci_result_add_integers(netcentral_context *ctx, netcentral_result *result,
                                  const char *name);
double *nci_result_add_reals(netcentral_context *ctx, netcentral_result *result, const char *name);

/* Fill it with literals, or with copies from nci_result_keep_text. */
const char **nci_result_add_texts(netcentral_context *ctx, netcentral_result *result,
                                  const char *name);
const char *nci_result_keep_text(netcentral_context *ctx, netcentral_result *result,
                                 const char *text);
const char *nci_result_keep_bytes(netcentral_context *ctx, netcentral_result *result,
                                  const char *bytes, size_t length);

char *nci_result_keep_room(netcentral_context *ctx, netcentral_result *result, size_t size);

/* Fill it with cells from nci_result_keep_list, which copies the items. Rows may share a cell. */
const char **nci_result_add_lists(netcentral_context *ctx, netcentral_result *result,
                                  const char *name);
const char *nci_result_keep_list(netcentral_context *ctx, netcentral_result *result,
                                 const char *const *items, size_t count);

/* The same in two steps, between which the caller sets the items to texts that the result keeps. */
const char **nci_result_begin_list(netcentral_context *ctx, netcentral_result *result,
                                   size_t count);
const char *nci_result_end_list(netcentral_context *ctx, netcentral_result *result,
                                const char *const *items);

/* Drops the rows from `rows` on. */
void nci_result_truncate(netcentral_result *result, size_t rows);

/* Each sets a scalar, replacing one of the same name. Text is copied. */
void nci_result_set_integer(netcentral_context *ctx, netcentral_result *result, const char *name,
                            uint64_t value);
void nci_result_set_boolean(netcentral_context *ctx, netcentral_result *result, const char *name,
                            bool value);
void nci_result_set_real(netcentral_context *ctx, netcentral_result *result, const char *name,
                         double value);
void nci_result_set_text(netcentral_context *ctx, netcentral_result *result, const char *name,
                         const char *value);

/* Hands the result over, or frees it and returns NETCENTRAL_ERROR_MEMORY if any step failed. The
 * columns must be filled by then, and the context that began the result must still exist. */
netcentral_status nci_result_finish(netcentral_result *result, netcentral_result **output);

/* The same if `status` is NETCENTRAL_OK; else frees the result and returns that. */
netcentral_status nci_result_finish_if(netcentral_status status, netcentral_result *result,
                                       netcentral_result **output);

/* For code that handles columns of any type. */

struct netcentral_result {
    atomic_size_t references;
    size_t rows;
    nci_column *columns;
    size_t column_count, column_capacity;
    netcentral_result *summary;
    struct nci_text_block *texts; /* copies of names and texts */

    netcentral_graph *graph; /* retained; NULL unless its nodes are not those of the job's graph */

    void *lender; /* keeps borrowed buffers alive */
    void (*release)(void *lender);

    netcentral_context *ctx; /* until it is finished */
    bool failed;
};

/* NULL if there is none. */
const nci_column *nci_result_find(const netcentral_result *result, const char *name);

/* Adds a column over `view`, which the lender keeps, or over zeroes if that is NULL. The pointer is
 * good until the next column is added. */
nci_column *nci_result_add_column(netcentral_context *ctx, netcentral_result *result,
                                  const char *name, int32_t type, const void *view);

#endif
