/* Where an output file's bytes go until it is committed. */
#ifndef NCI_FORMATS_BYTES_TARGET_H
#define NCI_FORMATS_BYTES_TARGET_H

#include "base/context.h"

typedef struct nci_target {
    int descriptor;
    char *path;      /* the file to replace, with links followed; NULL if written in place */
    char *temporary; /* the name that it has meanwhile, if any */
} nci_target;

/* Close the target whether or not this succeeds. */
netcentral_status nci_target_open(netcentral_context *ctx, const char *path, nci_target *target);

/* On false, errno says why not. */
bool nci_target_sync(const nci_target *target);

/* Gives the file its temporary name, as the commit would. */
netcentral_status nci_target_prepare(netcentral_context *ctx, nci_target *target);
netcentral_status nci_target_commit(netcentral_context *ctx, nci_target *target);

/* Removes a file that was not committed. */
void nci_target_close(nci_target *target);

bool nci_is_written_in_place(const char *path);

/* Whether writing `output` would replace the file that `input` names, which may be "-". */
bool nci_would_replace(const char *output, const char *input);

#endif
