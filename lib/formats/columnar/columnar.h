/* Parquet and Arrow IPC files. The context's callbacks decode and encode them, so here they are
 * Arrow streams. */
#ifndef NCI_FORMATS_COLUMNAR_COLUMNAR_H
#define NCI_FORMATS_COLUMNAR_COLUMNAR_H

#include "formats/graph/reader.h"

#include <netcentral/arrow.h>

/* Ends with NULL. */
extern const nci_reader *const nci_columnar_readers[];

/* The keys in a schema's metadata that say what a graph is. Their values are true or false. */
#define NCI_DIRECTED_KEY "netcentral.directed"
#define NCI_BIPARTITE_KEY "netcentral.bipartite"

/* A decoder that knows the number of rows adds this one. */
#define NCI_ROWS_KEY "netcentral.rows"

/* The format that a file's first bytes show, or 0. */
enum { NCI_COLUMNAR_HEAD = 64 };
int32_t nci_columnar_format(nci_span head);

/* Fails unless the context has the callbacks. `action` is "read" or "write". */
netcentral_status nci_columnar_require(netcentral_context *ctx, const char *action,
                                       const char *name, int32_t format);
netcentral_columnar_file nci_columnar_describe(const netcentral_context *ctx, int32_t format,
                                               int descriptor);

/* It must not move. */
typedef struct nci_columnar {
    struct ArrowArrayStream rows; /* with the columns in the order of pandas' to_csv */

    netcentral_context *ctx;
    const char *name;
    int32_t format;
    int scratch; /* a copy of what is packed or comes through a pipe, or -1 */
    struct ArrowArrayStream source;
    struct ArrowSchema schema; /* the source's */
    size_t *order, width;      /* the source's column for each of `rows` */
    uint64_t row_count;        /* so far */
    netcentral_status status;  /* of the source's failure */
    char message[NCI_MESSAGE_SIZE];
} nci_columnar;

/* Close it whether or not this succeeds. A list of edges has no use for pandas' unnamed index. */
netcentral_status nci_columnar_open(netcentral_context *ctx, nci_stream *stream, bool of_edges,
                                    nci_columnar *file);

/* Returns the status of the call that read the rows, or the file's own if that was the cause. */
netcentral_status nci_columnar_close(nci_columnar *file, netcentral_status status);

/* A stream's error code for a status. Keeps the message, which the reader of the rows replaces. */
int nci_columnar_code(nci_columnar *file, netcentral_status status);

/* A value of the schema's metadata, which is empty if it is absent. */
nci_span nci_columnar_metadata(const nci_columnar *file, const char *key);

/* The whole file. A list of numbers that has one length becomes that many columns if `spread`. */
netcentral_status nci_columnar_read_table(netcentral_context *ctx, nci_stream *stream, bool spread,
                                          const netcentral_result **table);

#endif
