#include "base/context.h"

#include "config.h"
#include "os/system.h"

#include <string.h>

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

const char *netcentral_context_message(const netcentral_context *ctx) {
    return ctx ? ctx->message : "no context";
}

void netcentral_context_set_threads(netcentral_context *ctx, uint32_t threads) {
    uint32_t wanted = threads ? threads : nci_os_processors();
    if (ctx)
        ctx->threads = NCI_MIN(wanted, MAX_THREADS);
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

void netcentral_context_set_columnar(netcentral_context *ctx, netcentral_columnar_fn read,
                                     netcentral_columnar_fn write, void *user) {
    if (!ctx)
        return;
    ctx->read_columnar = read;
    ctx->write_columnar = write;
    ctx->columnar_user = user;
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
    if (!ctx)
        return status;
    const char *text = message ? message : netcentral_status_name(status);
    size_t length = NCI_MIN(strlen(text), sizeof ctx->message - 1);
    memmove(ctx->message, text, length); /* the text may be part of the old message */
    ctx->message[length] = '\0';
    return status;
}

void netcentral_context_notify(netcentral_context *ctx, const char *text) {
    if (ctx && text && ctx->notice)
        ctx->notice(ctx->notice_user, text);
}
