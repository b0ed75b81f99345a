/* Making and freeing a context. Apart from context.c, because the allocator builds on that. */
#include "base/memory.h"

#include <stdlib.h>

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
    assert(!ctx->pool && ctx->thread_holds == 0); /* threads end within the call that starts them */
    nci_free(ctx->lent_text);
    nci_account_close(ctx->account);
    free(ctx);
}
