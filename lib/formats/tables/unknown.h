/* `skip_unknown`: counts the names that a list leaves out, since the graph lacks them. */
#ifndef NCI_FORMATS_TABLES_UNKNOWN_H
#define NCI_FORMATS_TABLES_UNKNOWN_H

#include "formats/tables/lookup.h"

#define NCI_SKIP_UNKNOWN_OPTION(config)                                                            \
    NCI_OPTION(config, skip_unknown, NCI_BOOLEAN, "false", NULL,                                   \
               "leave out listed names that are not in the graph, and count them")

/* For names that are given one by one. */
typedef struct nci_named_nodes_config {
    int skip_unknown;
} nci_named_nodes_config;
extern const nci_option nci_named_nodes_options[];

typedef struct nci_skipped {
    uint64_t count;
    char names[256]; /* the first few, in quotes */
} nci_skipped;

/* Whether a look-up failed only because the graph has no such node. A look-alike of a node's name
 * is not unknown, and leaving it out would lose a node that was meant. */
bool nci_is_unknown(const netcentral_context *ctx, netcentral_status status);

void nci_skipped_add(nci_skipped *skipped, nci_span name);

/* If any name was left out: a notice if the rest is enough, and else a failure. */
netcentral_status nci_skipped_report(netcentral_context *ctx, const nci_skipped *skipped,
                                     const char *list, bool is_enough);

#endif
