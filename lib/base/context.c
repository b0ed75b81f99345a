#include "base/context.h"

#include "base/memory.h"
#include "base/number.h"
#include "config.h"

#include <errno.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_THREADS = 1024 };

const char *netcentral_version(void) {
    return NCI_VERSION;
}

const char *netcentral_status_name(netcentral_status status) {
    static const char *const names[] = {
        [NETCENTRAL_OK] = "ok",
        [NETCENTRAL_ERROR_ARGUMENT] = "bad argument",
        [NETCENTRAL_ERROR_OPTION] = "bad option",
        [NETCENTRAL_ERROR_MEMORY] = "out of memory",
        [NETCENTRAL_ERROR_IO] = "input or output failed",
        [NETCENTRAL_ERROR_FORMAT] = "malformed input",
        [NETCENTRAL_ERROR_BACKEND] = "backend failed",
        [NETCENTRAL_ERROR_UNSUPPORTED] = "not supported",
        [NETCENTRAL_ERROR_NOT_FOUND] = "not found",
        [NETCENTRAL_ERROR_DATA] = "unusable data",
        [NETCENTRAL_CANCELLED] = "cancelled",
        [NETCENTRAL_BUDGET_SPENT] = "budget spent",
    };
    return status >= 0 && (size_t)status < NCI_LENGTH(names) ? names[status] : "unknown status";
}

const char *nci_stop_name(netcentral_status status) {
    if (status == NETCENTRAL_CANCELLED)
        return "cancelled";
    return status == NETCENTRAL_BUDGET_SPENT ? "budget" : "complete";
}

netcentral_status netcentral_context_new(netcentral_context **ctx) {
    if (!ctx)
        return NETCENTRAL_ERROR_ARGUMENT;
    netcentral_context *made = calloc(1, sizeof *made);
    if (made)
        made->account = nci_account_open();
    if (!made || !made->account) {
        free(made);
        *ctx = NULL;
        return NETCENTRAL_ERROR_MEMORY;
    }
    made->cancelled = &made->cancel_flag;
    made->threads = 1;
    *ctx = made;
    return NETCENTRAL_OK;
}

void netcentral_context_free(netcentral_context *ctx) {
    if (!ctx)
        return;
    nci_free(ctx->lent_text);
    nci_account_close(ctx->account);
    free(ctx);
}

const char *netcentral_context_message(const netcentral_context *ctx) {
    return ctx ? ctx->message : "no context";
}

static uint32_t usable_processors(void) {
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (uint32_t)CPU_COUNT(&allowed);
#endif
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (uint32_t)online : 1;
}

void netcentral_context_set_threads(netcentral_context *ctx, uint32_t threads) {
    uint32_t wanted = threads ? threads : usable_processors();
    if (ctx)
        ctx->threads = NCI_MIN(wanted, MAX_THREADS);
}

void netcentral_context_set_memory_limit(netcentral_context *ctx, uint64_t bytes) {
    if (ctx)
        ctx->account->limit = bytes;
}

uint64_t netcentral_context_memory_used(const netcentral_context *ctx) {
    return ctx ? atomic_load(&ctx->account->used) : 0;
}

void netcentral_context_set_progress(netcentral_context *ctx, netcentral_progress_fn progress,
                                     void *user) {
    if (!ctx)
        return;
    ctx->progress = progress;
    ctx->progress_user = user;
}

void netcentral_context_set_notice(netcentral_context *ctx, netcentral_notice_fn notice,
                                   void *user) {
    if (!ctx)
        return;
    ctx->notice = notice;
    ctx->notice_user = user;
}

void netcentral_context_cancel(netcentral_context *ctx) {
    if (ctx)
        atomic_store(ctx->cancelled, 1);
}

void netcentral_context_resume(netcentral_context *ctx) {
    if (ctx)
        atomic_store(ctx->cancelled, 0);
}

netcentral_status netcentral_context_poll(netcentral_context *ctx, const char *stage, uint64_t done,
                                          uint64_t total) {
    if (!ctx)
        return NETCENTRAL_ERROR_ARGUMENT;
    if (stage && ctx->progress)
        ctx->progress(ctx->progress_user, stage, done, total);
    if (atomic_load_explicit(ctx->cancelled, memory_order_relaxed))
        return nci_fail(ctx, NETCENTRAL_CANCELLED, "cancelled");
    return NETCENTRAL_OK;
}

netcentral_status netcentral_context_fail(netcentral_context *ctx, netcentral_status status,
                                          const char *message) {
    if (ctx)
        nci_set_message(ctx, "%s", message ? message : netcentral_status_name(status));
    return status;
}

void netcentral_context_notify(netcentral_context *ctx, const char *text) {
    if (ctx && text && ctx->notice)
        ctx->notice(ctx->notice_user, text);
}

void nci_set_message(netcentral_context *ctx, const char *format, ...) {
    char text[NCI_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    nci_format_list(text, sizeof text, format, arguments);
    va_end(arguments);
    memcpy(ctx->message, text, strlen(text) + 1);
}

void nci_set_errno_message(netcentral_context *ctx, const char *action, const char *path) {
    char buffer[128] = "unknown error";
#ifdef __GLIBC__
    const char *cause = strerror_r(errno, buffer, sizeof buffer);
#else
    const char *cause = buffer;
    strerror_r(errno, buffer, sizeof buffer);
#endif
    nci_set_message(ctx, "cannot %s %s: %s", action, path, cause);
}

void nci_notice(netcentral_context *ctx, const char *format, ...) {
    char text[NCI_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    nci_format_list(text, sizeof text, format, arguments);
    va_end(arguments);
    netcentral_context_notify(ctx, text);
}
