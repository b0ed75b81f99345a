#include "formats/graph/relations.h"

#include <stdio.h>

enum { TALLIED = 64 };

bool nci_relation_is_wanted(const char *wanted, nci_span relation, nci_relation_tally *tally) {
    if (!wanted)
        return true;
    bool kept = false;
    nci_span rest = nci_span_of(wanted), line;
    for (unsigned i = 0; nci_span_line(&rest, &line); i++) {
        if (nci_span_equals(line, relation)) {
            tally->found |= i < TALLIED ? UINT64_C(1) << i : 0;
            kept = true;
        }
    }
    tally->skipped += !kept;
    if (!kept && !tally->example[0])
        snprintf(tally->example, sizeof tally->example, "%.*s", NCI_SHOW(relation));
    return kept;
}

void nci_relation_tally_add(nci_relation_tally *sum, const nci_relation_tally *part) {
    sum->found |= part->found;
    sum->skipped += part->skipped;
    if (!sum->example[0])
        memcpy(sum->example, part->example, sizeof sum->example);
}

netcentral_status nci_relation_tally_check(netcentral_context *ctx, const char *wanted,
                                           const nci_relation_tally *tally, const char *name) {
    nci_span rest = nci_span_of(wanted ? wanted : ""), line;
    for (unsigned i = 0; i < TALLIED && nci_span_line(&rest, &line); i++)
        if (!(tally->found >> i & 1))
            return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND,
                            tally->example[0] ? "no edge of %s has the `only_relation` \"%.*s\"; "
                                                "one has \"%s\""
                                              : "no edge of %s has the `only_relation` \"%.*s\"; "
                                                "`relation` says where relations stand",
                            name, NCI_SHOW(line), tally->example);
    return NETCENTRAL_OK;
}
