/* What both add-on libraries compile in. Like them, it uses the public headers only. */
#ifndef NCI_COMMON_ADDON_H
#define NCI_COMMON_ADDON_H

#include <netcentral/backend.h>
#include <netcentral/context.h>
#include <netcentral/options.h>
#include <netcentral/result.h>

#include <inttypes.h>
#include <locale.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define ADDON_PRINTF(index) __attribute__((format(printf, index, (index) + 1)))
#define ADDON_LENGTH(array) (sizeof(array) / sizeof((array)[0]))

#define ADDON_TRY(call)                                                                            \
    do {                                                                                           \
        netcentral_status outcome_ = (call);                                                       \
        if (outcome_ != NETCENTRAL_OK)                                                             \
            return outcome_;                                                                       \
    } while (0)

void nci_addon_message(netcentral_context *ctx, const char *format, ...) ADDON_PRINTF(2);
void nci_addon_notice(netcentral_context *ctx, const char *format, ...) ADDON_PRINTF(2);

/* Each sets the message and yields the status. */
#define ADDON_FAIL(ctx, status, ...)                                                               \
    (nci_addon_message(ctx, __VA_ARGS__), (netcentral_status)(status))
#define ADDON_NO_MEMORY(ctx) ADDON_FAIL(ctx, NETCENTRAL_ERROR_MEMORY, "out of memory")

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
void nci_string_print(nci_string *string, const char *format, ...) ADDON_PRINTF(2);

/* Hands over the terminated bytes, no longer charged, or NULL after a failure. */
char *nci_string_take(nci_string *string);

/* This and nci_string_take leave the string zeroed. */
void nci_string_free(nci_string *string);

/* A new string, or NULL. */
char *nci_addon_format(const char *format, ...) ADDON_PRINTF(1);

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
    locale_t plain_locale; /* numbers are read the same everywhere */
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
