#include "formats/tables/unknown.h"

#include <stdio.h>

const nci_option nci_named_nodes_options[] = {NCI_SKIP_UNKNOWN_OPTION(nci_named_nodes_config), {0}};

enum { NAMES_SHOWN = 3 };

bool nci_is_unknown(const netcentral_context *ctx, netcentral_status status) {
    return status == NETCENTRAL_ERROR_NOT_FOUND && !strstr(ctx->message, NCI_LOOKS_LIKE_NODE);
}

void nci_skipped_add(nci_skipped *skipped, nci_span name) {
    size_t used = strlen(skipped->names), room = sizeof skipped->names - used;
    if (skipped->count < NAMES_SHOWN)
        snprintf(skipped->names + used, room, "%s\"%.*s\"", used ? ", " : "", NCI_SHOW(name));
    else if (skipped->count == NAMES_SHOWN)
        snprintf(skipped->names + used, room, " and others");
    skipped->count++;
}

netcentral_status nci_skipped_report(netcentral_context *ctx, const nci_skipped *skipped,
                                     const char *list, bool is_enough) {
    if (skipped->count > 0 && !is_enough)
        return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND,
                        "%s: no name is a node of the graph; it lists %s", list, skipped->names);
    if (skipped->count > 0)
        nci_notice(ctx, "%s: skipped %" PRIu64 " name%s that the graph lacks: %s", list,
                   skipped->count, skipped->count > 1 ? "s" : "", skipped->names);
    return NETCENTRAL_OK;
}
