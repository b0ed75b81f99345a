/* Options: settings by name. The call that receives them checks every key and value. */
#ifndef NETCENTRAL_OPTIONS_H
#define NETCENTRAL_OPTIONS_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Makes an empty set of options.
 * @returns A common status.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_options_new(netcentral_context *ctx,
                                                        netcentral_options **options);

/* Frees a set of options. @since 1.0 */
NETCENTRAL_API void netcentral_options_free(netcentral_options *options);

/* Sets a key, in place of its earlier value.
 * @param value Suits a key of any type: "0.85", "true", "auto".
 * @returns A common status.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_options_set_text(netcentral_context *ctx,
                                                             netcentral_options *options,
                                                             const char *key, const char *value);

/* As netcentral_options_set_text, for a key that takes an integer, a boolean or a real.
 * @returns A common status.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_options_set_integer(netcentral_context *ctx,
                                                                netcentral_options *options,
                                                                const char *key, uint64_t value);

/* As netcentral_options_set_text, for a key that takes a real.
 * @returns A common status.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_options_set_real(netcentral_context *ctx,
                                                             netcentral_options *options,
                                                             const char *key, double value);

/* Lists the keys that are set.
 * @param index From 0.
 * @returns A key, lent until the options change; NULL after the last.
 * @since 1.0 */
NETCENTRAL_API const char *netcentral_options_key(const netcentral_options *options, size_t index);

/* A key's value as text.
 * @returns Text that is lent until the options change; NULL if the key is not set.
 * @since 1.0 */
NETCENTRAL_API const char *netcentral_options_get(const netcentral_options *options,
                                                  const char *key);

/* Lists the keys of an option table, as docs/options.md does.
 * @param table Such as "open" or "sampler"; NULL for all tables.
 * Columns: table, key, type (boolean, integer, real, choice or text), default, range, help; all
 *   text.
 * @returns NETCENTRAL_ERROR_NOT_FOUND if there is no such table.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_options_describe(netcentral_context *ctx,
                                                             const char *table,
                                                             netcentral_result **result);

/* Checks options against a table without running anything, to fail before a long load.
 * @returns NETCENTRAL_ERROR_NOT_FOUND if there is no such table.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_options_check(netcentral_context *ctx,
                                                          const char *table,
                                                          const netcentral_options *options);

#ifdef __cplusplus
}
#endif

#endif
