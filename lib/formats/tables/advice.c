#include "formats/tables/advice.h"

#include "formats/bytes/span.h"

static const struct {
    const char *key;
    bool for_labels;     /* label_KEY exists */
    const char *instead; /* of the clause that names it */
} keys[] = {{"header", true, ""},
            {"delimiter", true, "; put a cell that holds the delimiter in double quotes"},
            {"comments", true, "; a name in double quotes is never a comment"},
            {"encoding", true, "; save text in any other encoding as UTF-8"},
            {"decimal", false, "; write numbers with a decimal point and no other marks"},
            {"skip", false, "; remove any lines above the table"}};

/* Finds `key` and `key=value`. */
static const char *find_key(const char *text, const char *key) {
    size_t length = strlen(key);
    for (const char *at = text; (at = strchr(at, '`')); at++)
        if (strncmp(at + 1, key, length) == 0 && (at[1 + length] == '`' || at[1 + length] == '='))
            return at;
    return NULL;
}

static void rewrite(netcentral_context *ctx, const nci_advice *advice) {
    const char *text = ctx->message;
    for (size_t i = 0; i < NCI_LENGTH(keys); i++) {
        for (const char *at; (at = find_key(text, keys[i].key));) {
            if ((advice->of_labels && keys[i].for_labels) ||
                (advice->of_features && strcmp(keys[i].key, "header") == 0)) {
                nci_set_message(ctx, "%.*s`%s_%s", (int)(at - text), text,
                                advice->of_labels ? "label" : "feature", at + 1);
                continue;
            }
            const char *clause = at;
            while (clause > text && *clause != ';')
                clause--;
            nci_set_message(ctx, "%.*s%s", (int)((clause > text ? clause : at) - text), text,
                            keys[i].instead);
        }
    }
}

static void relay_notice(void *user, const char *text) {
    const nci_advice *advice = user;
    if (!advice->notice || (advice->settles_header && find_key(text, "header")))
        return;
    netcentral_context scratch = {0};
    nci_set_message(&scratch, "%s", text);
    rewrite(&scratch, advice);
    advice->notice(advice->user, scratch.message);
}

void nci_advice_begin(netcentral_context *ctx, nci_advice *advice) {
    advice->notice = ctx->notice;
    advice->user = ctx->notice_user;
    netcentral_context_set_notice(ctx, relay_notice, advice);
}

netcentral_status nci_advice_end(netcentral_context *ctx, const nci_advice *advice,
                                 netcentral_status status) {
    netcentral_context_set_notice(ctx, advice->notice, advice->user);
    if (status != NETCENTRAL_OK)
        rewrite(ctx, advice);
    return status;
}
