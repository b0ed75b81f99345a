#include "formats/bytes/output.h"

#include "base/memory.h"
#include "base/number.h"
#include "formats/bytes/packer.h"
#include "formats/bytes/target.h"
#include "storage/file.h"

#include <unistd.h>

enum { BUFFER_SIZE = 1 << 18 };

struct nci_output {
    netcentral_context *ctx;
    netcentral_status status;
    char *path;
    nci_target target;
    nci_packer *packer;
    int spool; /* a scratch file that stands in for a target which cannot be patched, or -1 */
    bool finished;
    uint64_t flushed;
    size_t used;
    char *buffer;
};

static netcentral_status prepare(nci_output *output, const char *path, nci_packing packing,
                                 bool patchable) {
    netcentral_context *ctx = output->ctx;
    output->path = nci_copy_text(ctx, path, strlen(path));
    output->buffer = NCI_NEW_RAW(ctx, char, BUFFER_SIZE);
    if (!output->path || !output->buffer)
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(nci_packer_new(ctx, packing, output->path, &output->packer));
    NCI_TRY(nci_target_open(ctx, path, &output->target));
    if (patchable && (packing != NCI_PACK_NONE || !output->target.path))
        return nci_scratch_open(ctx, path, &output->spool);
    return NETCENTRAL_OK;
}

static netcentral_status open_output(netcentral_context *ctx, const char *path, nci_packing packing,
                                     bool patchable, nci_output **opened) {
    nci_output *output = *opened = NCI_NEW(ctx, nci_output, 1);
    if (!output)
        return NETCENTRAL_ERROR_MEMORY;
    *output = (nci_output){.ctx = ctx, .target.descriptor = -1, .spool = -1};
    netcentral_status status = prepare(output, path, packing, patchable);
    if (status != NETCENTRAL_OK) {
        nci_output_free(output);
        *opened = NULL;
    }
    return status;
}

netcentral_status nci_output_open(netcentral_context *ctx, const char *path, nci_packing packing,
                                  nci_output **output) {
    return open_output(ctx, path, packing, false, output);
}

netcentral_status nci_output_open_patchable(netcentral_context *ctx, const char *path,
                                            nci_packing packing, nci_output **output) {
    return open_output(ctx, path, packing, true, output);
}

void nci_output_free(nci_output *output) {
    if (!output)
        return;
    if (output->spool >= 0)
        close(output->spool);
    nci_target_close(&output->target);
    nci_packer_free(output->packer);
    nci_free(output->buffer);
    nci_free(output->path);
    nci_free(output);
}

/* Keeps the first failure. */
static void expect(nci_output *output, bool succeeded) {
    if (!succeeded && output->status == NETCENTRAL_OK)
        output->status = nci_fail_errno(output->ctx, "write", output->path);
}

static void flush(nci_output *output, bool last) {
    size_t size = output->used;
    output->flushed += size;
    output->used = 0;
    if (output->status == NETCENTRAL_OK)
        output->status = netcentral_context_poll(output->ctx, NULL, 0, 0);
    if (output->status != NETCENTRAL_OK)
        return;
    if (output->spool >= 0)
        expect(output, nci_write_fully(output->spool, output->buffer, size));
    else
        output->status =
            nci_packer_push(output->packer, output->target.descriptor, output->buffer, size, last);
}

void nci_output_write(nci_output *output, const void *bytes, size_t size) {
    for (const char *next = bytes; size > 0;) {
        if (output->used == BUFFER_SIZE)
            flush(output, false);
        size_t part = NCI_MIN(size, BUFFER_SIZE - output->used);
        memcpy(output->buffer + output->used, next, part);
        output->used += part;
        next += part;
        size -= part;
    }
}

char *nci_output_room(nci_output *output, char **limit) {
    if (BUFFER_SIZE - output->used < NCI_OUTPUT_ROOM)
        flush(output, false);
    *limit = output->buffer + BUFFER_SIZE;
    return output->buffer + output->used;
}

void nci_output_filled(nci_output *output, const char *end) {
    output->used = (size_t)(end - output->buffer);
}

void nci_output_integer(nci_output *output, uint64_t value) {
    char *limit, *room = nci_output_room(output, &limit);
    output->used += nci_format_integer(value, room);
}

void nci_output_real(nci_output *output, double value) {
    char *limit, *room = nci_output_room(output, &limit);
    output->used += nci_format_real(value, room);
}

void nci_output_copy(nci_output *output, int descriptor) {
    off_t size = lseek(descriptor, 0, SEEK_END);
    expect(output, size >= 0);
    for (uint64_t done = 0; output->status == NETCENTRAL_OK && done < (uint64_t)size;) {
        char *limit, *room = nci_output_room(output, &limit);
        size_t part = (size_t)NCI_MIN((uint64_t)(limit - room), (uint64_t)size - done);
        expect(output, nci_read_at(descriptor, done, room, part));
        output->used += part;
        done += part;
    }
}

uint64_t nci_output_position(const nci_output *output) {
    return output->flushed + output->used;
}

void nci_output_patch(nci_output *output, uint64_t position, const void *bytes, size_t size) {
    flush(output, false);
    int descriptor = output->spool >= 0 ? output->spool : output->target.descriptor;
    if (output->status == NETCENTRAL_OK)
        expect(output, lseek(descriptor, (off_t)position, SEEK_SET) >= 0 &&
                           nci_write_fully(descriptor, bytes, size) &&
                           lseek(descriptor, 0, SEEK_END) >= 0);
}

netcentral_status nci_output_status(const nci_output *output) {
    return output->status;
}

netcentral_status nci_output_finish(nci_output *output) {
    if (output->finished)
        return output->status;
    output->finished = true;
    int spool = output->spool;
    if (spool >= 0) {
        flush(output, false);
        output->spool = -1;
        output->flushed = 0;
        nci_output_copy(output, spool);
        close(spool);
    }
    flush(output, true);
    if (output->status == NETCENTRAL_OK)
        expect(output, nci_target_sync(&output->target));
    if (output->status == NETCENTRAL_OK)
        output->status = netcentral_context_poll(output->ctx, NULL, 0, 0);
    return output->status;
}

netcentral_status nci_output_prepare(nci_output *output) {
    NCI_TRY(nci_output_finish(output));
    return nci_target_prepare(output->ctx, &output->target);
}

netcentral_status nci_output_commit(nci_output *output) {
    NCI_TRY(nci_output_finish(output));
    return nci_target_commit(output->ctx, &output->target);
}
