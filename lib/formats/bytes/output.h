/* A buffered output file that appears whole or not at all.
 *
 * Bytes go to a temporary file beside the target, which is synced and renamed on commit. A pipe, a
 * device and "-" (standard output) are written in place. The first failure is remembered and makes
 * later writes harmless, so a writer checks nci_output_status now and then, and the commit. */
#ifndef NCI_FORMATS_BYTES_OUTPUT_H
#define NCI_FORMATS_BYTES_OUTPUT_H

#include "formats/bytes/packer.h"

#include <string.h>

typedef struct nci_output nci_output;

/* It is used with this context only, and on its thread. Free it whether or not it was committed. */
netcentral_status nci_output_open(netcentral_context *ctx, const char *path, nci_packing packing,
                                  nci_output **output);

/* The same for a file that needs nci_output_patch. If it is packed or written in place, it goes
 * through a scratch file. */
netcentral_status nci_output_open_patchable(netcentral_context *ctx, const char *path,
                                            nci_packing packing, nci_output **output);

void nci_output_write(nci_output *output, const void *bytes, size_t size);
void nci_output_integer(nci_output *output, uint64_t value);
void nci_output_real(nci_output *output, double value);

static inline void nci_output_text(nci_output *output, const char *text) {
    nci_output_write(output, text, strlen(text));
}

/* For inner loops: room for at least NCI_OUTPUT_ROOM bytes, up to *limit. Tell how far it was
 * filled before any other call. */
enum { NCI_OUTPUT_ROOM = 4096 };
char *nci_output_room(nci_output *output, char **limit);
void nci_output_filled(nci_output *output, const char *end);

/* The bytes written so far, before packing. */
uint64_t nci_output_position(const nci_output *output);

/* Appends a whole file, such as a scratch file. */
void nci_output_copy(nci_output *output, int descriptor);

/* Overwrites bytes that were written before. */
void nci_output_patch(nci_output *output, uint64_t position, const void *bytes, size_t size);

netcentral_status nci_output_status(const nci_output *output);

/* Flushes and syncs, and is the last call that a cancel can stop. A set of files is finished one by
 * one, and only then committed. */
netcentral_status nci_output_finish(nci_output *output);

/* Finishes the file and leaves the commit nothing to do but a rename. */
netcentral_status nci_output_prepare(nci_output *output);

/* Finishes the file if need be and gives it its name. */
netcentral_status nci_output_commit(nci_output *output);
void nci_output_free(nci_output *output);

/* A descriptor for reading and writing a file without a name, which vanishes when it is closed. It
 * lies in the folder of `near`, or in $TMPDIR if that is NULL or is written in place. */
netcentral_status nci_scratch_open(netcentral_context *ctx, const char *near, int *descriptor);

#endif
