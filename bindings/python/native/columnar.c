/* The library's callbacks for Parquet and Arrow files, which go to a _columnar.Files. Each batch is
 * a call of its own, so that an exception such as KeyboardInterrupt is raised again as it was. */
#include <Python.h>

#include "native.h"

#include "parquet/wire.h"

#include <errno.h>
#include <stdlib.h>

/* The layout of _columnar.Failure. */
typedef struct failure {
    int32_t code;
    char message[512];
} failure;

typedef struct reading {
    void *files;
    failure failed;
} reading;

static int forward(struct ArrowArrayStream *stream, const char *method, void *out) {
    reading *state = stream->private_data;
    if (ncpy_forward(state->files, method, "(nn)", &state->failed, out) != NETCENTRAL_OK)
        return ECANCELED;
    return state->failed.code;
}

static int get_schema(struct ArrowArrayStream *stream, struct ArrowSchema *schema) {
    return forward(stream, "schema", schema);
}

static int get_next(struct ArrowArrayStream *stream, struct ArrowArray *batch) {
    batch->release = NULL;
    return forward(stream, "next", batch);
}

static const char *get_last_error(struct ArrowArrayStream *stream) {
    return ((const reading *)stream->private_data)->failed.message;
}

static void release(struct ArrowArrayStream *stream) {
    ncpy_forward(((reading *)stream->private_data)->files, "close", "()");
    free(stream->private_data);
    stream->release = NULL;
}

static netcentral_status start(void *files, netcentral_context *ctx, const char *method,
                               const netcentral_columnar_file *file, void *stream) {
    failure failed = {0};
    netcentral_status status =
        ncpy_forward(files, method, "(niiKn)", &failed, file->format, file->descriptor,
                     (unsigned long long)file->threads, stream);
    if (status != NETCENTRAL_OK || failed.code == 0)
        return status;
    return netcentral_context_fail(ctx,
                                   failed.code == ENOMEM   ? NETCENTRAL_ERROR_MEMORY
                                   : failed.code == ENOSYS ? NETCENTRAL_ERROR_UNSUPPORTED
                                   : stream                ? NETCENTRAL_ERROR_IO
                                                           : NETCENTRAL_ERROR_FORMAT,
                                   failed.message);
}

netcentral_status ncpy_read_columnar(void *files, netcentral_context *ctx,
                                     const netcentral_columnar_file *file,
                                     struct ArrowArrayStream *stream) {
    reading *state = calloc(1, sizeof *state);
    if (!state)
        return netcentral_context_fail(ctx, NETCENTRAL_ERROR_MEMORY, NULL);
    state->files = files;
    *stream = (struct ArrowArrayStream){get_schema, get_next, get_last_error, release, state};
    netcentral_status status = start(files, ctx, "open", file, NULL);
    if (status != NETCENTRAL_OK)
        release(stream);
    return status;
}

static void end_loan(struct ArrowArrayStream *stream) {
    stream->release = NULL;
}

netcentral_status ncpy_write_columnar(void *files, netcentral_context *ctx,
                                      const netcentral_columnar_file *file,
                                      struct ArrowArrayStream *stream) {
    struct ArrowArrayStream lent = *stream; /* pyarrow releases what it is given */
    lent.release = end_loan;
    return start(files, ctx, "write", file, &lent);
}

/* A process that runs netcentral._child has one wire. */
static nci_wire wire = {.socket = NCI_CHILD_SOCKET};

int32_t ncpy_child_send(struct ArrowArrayStream *stream) {
    return nci_wire_send_stream(&wire, stream);
}

void ncpy_child_receive(struct ArrowArrayStream *stream) {
    nci_wire_receive_stream(&wire, stream);
}

int32_t ncpy_child_end(int32_t code, const char *message) {
    return nci_wire_send_end(&wire, code, message);
}
