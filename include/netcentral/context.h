/* The context: the resources that calls may use, and their way to talk back.
 * One thread uses a context at a time; only netcentral_context_cancel may come from elsewhere. */
#ifndef NETCENTRAL_CONTEXT_H
#define NETCENTRAL_CONTEXT_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Told how far `stage` has come. `total` is 0 when it is not known. May cancel the context. */
typedef void (*netcentral_progress_fn)(void *user, const char *stage, uint64_t done,
                                       uint64_t total);

/* Told of something that the user should know but that is no error, such as an ignored column. */
typedef void (*netcentral_notice_fn)(void *user, const char *text);

/* Makes a context with one thread, no memory limit and no callbacks.
 * @returns A common status.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_context_new(netcentral_context **ctx);

/* Frees a context. What was made with it stays usable. @since 1.0 */
NETCENTRAL_API void netcentral_context_free(netcentral_context *ctx);

/* The cause of the last error, with option keys in `backticks`.
 * @returns Text that is lent until the next call with this context.
 * @since 1.0 */
NETCENTRAL_API const char *netcentral_context_message(const netcentral_context *ctx);

/* Sets the most threads that a call may run. Results never depend on it. Threads are started and
 * joined inside each call, so fork is safe between calls.
 * @param threads 0 means one per usable processor.
 * @since 1.0 */
NETCENTRAL_API void netcentral_context_set_threads(netcentral_context *ctx, uint32_t threads);

/* Caps the memory held by everything made with this context. Mapped files and borrowed arrays do
 * not count.
 * @param bytes 0 lifts the cap.
 * @since 1.0 */
NETCENTRAL_API void netcentral_context_set_memory_limit(netcentral_context *ctx, uint64_t bytes);

/* The memory that counts against the limit now.
 * @returns Bytes.
 * @since 1.0 */
NETCENTRAL_API uint64_t netcentral_context_memory_used(const netcentral_context *ctx);

/* Sets the callback for progress.
 * @param progress Runs on the thread that made the call. NULL removes it.
 * @since 1.0 */
NETCENTRAL_API void netcentral_context_set_progress(netcentral_context *ctx,
                                                    netcentral_progress_fn progress, void *user);

/* Sets the callback for notices.
 * @param notice Runs on the thread that made the call. NULL removes it.
 * @since 1.0 */
NETCENTRAL_API void netcentral_context_set_notice(netcentral_context *ctx,
                                                  netcentral_notice_fn notice, void *user);

/* Stops the running call, and every later one until netcentral_context_resume, so that a cancel
 * between two calls is not lost. Safe from any thread and from a signal handler.
 * @since 1.0 */
NETCENTRAL_API void netcentral_context_cancel(netcentral_context *ctx);

/* Lets calls run again after a cancel. @since 1.0 */
NETCENTRAL_API void netcentral_context_resume(netcentral_context *ctx);

#ifdef __cplusplus
}
#endif

#endif
