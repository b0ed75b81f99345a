/* Names that look the same and are not. Such names have one plain spelling. */
#ifndef NCI_BASE_LOOKALIKE_H
#define NCI_BASE_LOOKALIKE_H

#include "base/context.h"

/* Zero it. `text` has no terminator, and is good until the next call. */
typedef struct nci_spelling {
    const char *text;
    size_t length;
    char *buffer;
    size_t capacity;
} nci_spelling;

/* The plain spelling has no invisible characters, single ASCII spaces and none at its ends, is in
 * Unicode's form NFC if the build has utf8proc, and writes 10.0 as 10. A name that would become
 * empty is its own. The name must not lie in `plain`. */
netcentral_status nci_spell_plainly(netcentral_context *ctx, const char *name, size_t length,
                                    nci_spelling *plain);
void nci_spelling_free(nci_spelling *plain);

#endif
