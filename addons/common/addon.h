/* What both add-on libraries compile in. They reach the core through its public functions only, so
 * they cannot use its allocator: they take memory from malloc, and charge it to the context. */
#ifndef NCI_COMMON_ADDON_H
#define NCI_COMMON_ADDON_H

#include "base/status.h"
#include "os/system.h"

#include <netcentral/options.h>
#include <netcentral/result.h>

#include <stdlib.h>
#include <string.h>

#define ADDON_NO_MEMORY(ctx) nci_fail(ctx, NETCENTRAL_ERROR_MEMORY, "out of memory")

/* Whatever grows with the graph or with a reply has a netcentral_charge beside it. A function that
 * takes a context charges it, and sets its message when it fails. */

/* Makes room for one more element after `count`. */
#define ADDON_RESERVE(ctx, array, count, capacity, charge)                                         \
    ((count) < (capacity)                                                                          \
         ? NETCENTRAL_OK                                                                           \
         : nci_addon_grow(ctx, &(array), &(capacity), sizeof *(array), &(charge)))
netcentral_status nci_addon_grow(netcentral_context *ctx, void *array_address, size_t *capacity,
                                 size_t size, netcentral_charge **charge);

/* Frees a block from malloc, which may be NULL, and its charge. */
void nci_addon_free(void *block, netcentral_charge **charge);

/* A growing string. Zeroed, it is empty. The first failure to allocate is remembered, so a writer
 * appends unchecked and looks at `failed` once. One that may grow long is given `ctx`, the context
 * of the running call, which is charged and gets the message of a failure. */
typedef struct nci_string {
    netcentral_context *ctx;
    netcentral_charge *charge;
    char *bytes;
    size_t length, capacity;
    bool failed;
} nci_string;

void nci_string_add(nci_string *string, const char *bytes, size_t length);
void nci_string_print(nci_string *string, const char *format, ...) NCI_PRINTF(2);

/* Hands over the terminated bytes, no longer charged, or NULL after a failure. */
char *nci_string_take(nci_string *string);

/* This and nci_string_take leave the string zeroed. */
void nci_string_free(nci_string *string);

/* A new string, or NULL. */
char *nci_addon_format(const char *format, ...) NCI_PRINTF(1);

/* A growing list of ids. Zeroed, it is empty. */
typedef struct nci_id_list {
    uint64_t *ids;
    size_t count, capacity;
    netcentral_charge *charge;
} nci_id_list;

netcentral_status nci_id_list_add(netcentral_context *ctx, nci_id_list *list, uint64_t id);
void nci_id_list_free(nci_id_list *list);

uint64_t nci_addon_hash(const char *bytes, size_t length);

uint64_t nci_addon_scramble(uint64_t x);

/* Value number `index` of the random stream `seed`, uniform below `bound`. */
uint64_t nci_addon_below(uint64_t seed, uint64_t index, uint64_t bound);

/* Checked options, with their table's defaults behind them. */
typedef struct nci_settings {
    const netcentral_options *options;
    netcentral_result *table;
} nci_settings;

netcentral_status nci_settings_open(netcentral_context *ctx, const char *table,
                                    const netcentral_options *options, nci_settings *settings);
void nci_settings_close(nci_settings *settings);
bool nci_settings_has(const nci_settings *settings, const char *key); /* set, and not to "auto" */
const char *nci_settings_text(const nci_settings *settings, const char *key); /* or NULL */
uint64_t nci_settings_integer(const nci_settings *settings, const char *key, uint64_t if_auto);
double nci_settings_real(const nci_settings *settings, const char *key); /* one with a default */
bool nci_settings_boolean(const nci_settings *settings, const char *key, bool if_auto);

#endif
