/* The child process that reads or writes one file. The command writes its rows through this too. */
#ifndef NCI_PARQUET_CHILD_H
#define NCI_PARQUET_CHILD_H

#include "wire.h"

#include "base/status.h"

#include <sys/types.h>

/* Zeroed, there is none. It must not move. Stop it whatever happens. */
typedef struct nci_child {
    netcentral_context *ctx;
    const char *program;
    pid_t process;
    nci_wire wire;
    struct ArrowArrayStream received;
} nci_child;

/* Returns when the child is ready for the stream, or to send it. `command` is as for
 * netcentral_parquet_attach. */
netcentral_status nci_child_start(netcentral_context *ctx, const char *const *command,
                                  const netcentral_columnar_file *file, bool writing,
                                  nci_child *child);

/* After the last batch, or a failure to send one: waits until the file is whole. */
netcentral_status nci_child_finish(nci_child *child);
void nci_child_stop(nci_child *child);

#endif
