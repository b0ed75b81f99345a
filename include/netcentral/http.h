/* libnetcentral-http: a graph behind a JSON web API. See docs/remote-graphs.md. */
#ifndef NETCENTRAL_HTTP_H
#define NETCENTRAL_HTTP_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Opens the graph that a web service holds. Nothing is sent until a call needs rows, and every
 * request then counts against that call's budget.
 *
 * The graph keeps its replies, in the file `journal` if that is given, and never sends a request
 * that has been answered. A reply from an earlier run is charged once, when it is first used, so
 * the same calls on the same journal give the same results. Set `max_requests` to the budget to
 * keep the journal's total within it even where a call has no use for some earlier replies.
 *
 * After fork a child makes its own connections. With a `journal` or `max_requests` it may only
 * replay, and a call that would send fails with NETCENTRAL_ERROR_UNSUPPORTED.
 *
 * The first call starts libcurl for good. Before libcurl 7.84 that is not safe while another thread
 * starts or stops it: such a program calls curl_global_init itself before it makes threads.
 * @param profile How to ask the service: the name of a built-in profile, the path of a file that
 *   ends in ".json", or the JSON text itself.
 * Options: table "http".
 * @returns NETCENTRAL_ERROR_NOT_FOUND for an unknown profile; NETCENTRAL_ERROR_IO if the journal is
 *   in use; NETCENTRAL_ERROR_DATA if it was begun with another profile, URL or seed.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_http_open(netcentral_context *ctx, const char *profile,
                                                      const char *url,
                                                      const netcentral_options *options,
                                                      netcentral_graph **graph);

/* Lists the built-in profiles.
 * @param index From 0.
 * @returns A name, as static text; NULL after the last.
 * @since 1.0 */
NETCENTRAL_API const char *netcentral_http_profile_name(size_t index);

/* The JSON of a built-in profile.
 * @returns Static text; NULL if there is no such profile.
 * @since 1.0 */
NETCENTRAL_API const char *netcentral_http_profile_text(const char *name);

/* Gives the seed that a journal was begun with, to hand to the calls that go on with it.
 * @returns NETCENTRAL_ERROR_NOT_FOUND if none has been begun at that path.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_http_journal_seed(netcentral_context *ctx,
                                                              const char *path, uint64_t *seed);

/* Gives the next `max_requests` under which a journal has grown. A sampler that is taken through
 * these totals in turn asks just what the earlier runs asked, so none of their replies goes to
 * waste under a larger budget.
 * @param budget The least such total above `above`, or NETCENTRAL_UNLIMITED.
 * @returns NETCENTRAL_ERROR_NOT_FOUND if there is no file at that path.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_http_journal_budget(netcentral_context *ctx,
                                                                const char *path, uint64_t above,
                                                                uint64_t *budget);

#ifdef __cplusplus
}
#endif

#endif
