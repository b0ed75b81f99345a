/* Arrow streams between two processes of the same build, over a socket.
 *
 * A stream is a schema, batches, and an end with an error code and a text. Buffers cross as they
 * lie in memory, so the sender validates them. This needs nothing of libnetcentral, because
 * netcentral-parquet does not link it. Each function returns 0 or an errno code. */
#ifndef NCI_PARQUET_WIRE_H
#define NCI_PARQUET_WIRE_H

#include <netcentral/arrow.h>

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The child's descriptors. Its arguments end in read|write, the format, threads and memory. */
enum { NCI_CHILD_FILE = 0, NCI_CHILD_SOCKET = 3 };

typedef struct nci_wire {
    int socket;
    void *user;

    /* Both may be NULL. `poll` runs during waits, and `charge` is told each change in the bytes of
     * a received array; `user` is NULL when they drop to 0. A code other than 0 ends the work. */
    int (*poll)(void *user);
    int (*charge)(void *user, void **account, uint64_t bytes);

    int code;   /* the first failure, which makes later transfers harmless */
    bool ended; /* the other side has sent its end, and `code` and `message` are from that */
    char message[512];
} nci_wire;

int nci_wire_send_schema(nci_wire *wire, const struct ArrowSchema *schema);
int nci_wire_send_batch(nci_wire *wire, const struct ArrowSchema *schema,
                        const struct ArrowArray *batch);
int nci_wire_send_end(nci_wire *wire, int code, const char *message);

/* Sends the schema and all batches, but no end. The caller releases the stream. */
int nci_wire_send_stream(nci_wire *wire, struct ArrowArrayStream *stream);

/* A stream that borrows the wire, and gives its schema once. */
void nci_wire_receive_stream(nci_wire *wire, struct ArrowArrayStream *stream);

/* Waits for an end. Its text is received even after sending has failed. */
int nci_wire_receive_end(nci_wire *wire);

#ifdef __cplusplus
}
#endif

#endif
