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

/* A context with one thread, no memory limit and no callbacks. */
NETCENTRAL_API netcentral_status netcentral_context_new(netcentral_context **ctx);
NETCENTRAL_API void netcentral_context_free(netcentral_context *ctx);

/* The last error, lent until the next call with this context. Option keys stand in `backticks`. */
NETCENTRAL_API const char *netcentral_context_message(const netcentral_context *ctx);

/* The most threads that a call may run; 0 means one per usable processor. Results never depend
 * on it. Threads are started and joined inside each call, so fork is safe between calls. */
NETCENTRAL_API void netcentral_context_set_threads(netcentral_context *ctx, uint32_t threads);

/* Caps the bytes held by everything made with this context; 0 lifts the cap. Mapped files and
 * borrowed arrays do not count. */
NETCENTRAL_API void netcentral_context_set_memory_limit(netcentral_context *ctx, uint64_t bytes);
NETCENTRAL_API uint64_t netcentral_context_memory_used(const netcentral_context *ctx);

/* Both callbacks run on the thread that made the call. NULL removes one. */
NETCENTRAL_API void netcentral_context_set_progress(netcentral_context *ctx,
                                                    netcentral_progress_fn progress, void *user);
NETCENTRAL_API void netcentral_context_set_notice(netcentral_context *ctx,
                                                  netcentral_notice_fn notice, void *user);

/* Stops the running call, and every later one until netcentral_context_resume, so that a cancel
 * between two calls is not lost. Safe from any thread and from a signal handler. */
NETCENTRAL_API void netcentral_context_cancel(netcentral_context *ctx);
NETCENTRAL_API void netcentral_context_resume(netcentral_context *ctx);

#ifdef __cplusplus
}
#endif

#endif
