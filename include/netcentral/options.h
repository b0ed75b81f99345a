/* Options: settings by name. The call that receives them checks every key and value. */
#ifndef NETCENTRAL_OPTIONS_H
#define NETCENTRAL_OPTIONS_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

NETCENTRAL_API netcentral_status netcentral_options_new(netcentral_context *ctx,
                                                        netcentral_options **options);
NETCENTRAL_API void netcentral_options_free(netcentral_options *options);

/* Each setter copies its arguments and replaces the key's earlier value. Text suits a key of any
 * type ("0.85", "true", "auto"); an integer also suits a boolean or a real. */
NETCENTRAL_API netcentral_status netcentral_options_set_text(netcentral_context *ctx,
                                                             netcentral_options *options,
                                                             const char *key, const char *value);
NETCENTRAL_API netcentral_status netcentral_options_set_integer(netcentral_context *ctx,
                                                                netcentral_options *options,
                                                                const char *key, uint64_t value);
NETCENTRAL_API netcentral_status netcentral_options_set_real(netcentral_context *ctx,
                                                             netcentral_options *options,
                                                             const char *key, double value);

/* The keys that are set, from index 0 until NULL, and a key's value as text (NULL if unset). */
NETCENTRAL_API const char *netcentral_options_key(const netcentral_options *options, size_t index);
NETCENTRAL_API const char *netcentral_options_get(const netcentral_options *options,
                                                  const char *key);

/* The keys of one option table, such as "open" or "sampler"; of all tables if `table` is NULL.
 * Text columns: table, key, type (boolean, integer, real, choice, text), default, range, help. */
NETCENTRAL_API netcentral_status netcentral_options_describe(netcentral_context *ctx,
                                                             const char *table,
                                                             netcentral_result **result);

/* Checks options against a table without running anything, to fail before a long load. */
NETCENTRAL_API netcentral_status netcentral_options_check(netcentral_context *ctx,
                                                          const char *table,
                                                          const netcentral_options *options);

#ifdef __cplusplus
}
#endif

#endif
