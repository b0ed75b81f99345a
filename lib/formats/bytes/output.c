#include "formats/bytes/output.h"

#include "base/memory.h"
#include "base/number.h"
#include "os/replace.h"

enum { BUFFER_SIZE = 1 << 18 };

struct nci_output {
    netcentral_context *ctx;
    netcentral_status status;
    char *path;
    nci_replacement replacement; /* closed if the file is written in place */
    int descriptor;              /* the replacement's, or that of the file written in place */
    nci_packer *packer;
    int spool; /* a scratch file that stands in for a target which cannot be patched, or -1 */
    bool finished;
    uint64_t flushed;
    size_t used;
    char *buffer;
};

netcentral_status nci_scratch_open(netcentral_context *ctx, const char *near, int *descriptor) {
    char place[NCI_PATH_SIZE];
    *descriptor = nci_os_open_scratch(near, place);
    return *descriptor < 0 ? nci_fail_errno(ctx, "create a scratch file beside", place)
                           : NETCENTRAL_OK;
}

static bool is_in_place(const nci_output *output) {
    return !output->replacement.path[0];
}

static netcentral_status open_file(nci_output *output, const char *path) {
    netcentral_context *ctx = output->ctx;
    char resolved[NCI_PATH_SIZE];
    if (!*path)
        return nci_fail(ctx, NETCENTRAL_ERROR_IO, "the name of the output file is empty");
    if (!nci_os_follow_links(path, resolved))
        return nci_fail_errno(ctx, "create", path);
    if (nci_os_is_written_in_place(path)) {
        output->descriptor = nci_os_open_in_place(path);
        return output->descriptor < 0 ? nci_fail_errno(ctx, "write", path) : NETCENTRAL_OK;
    }
    if (!nci_os_may_replace(resolved))
        return nci_fail_errno(ctx, "write", path);
    if (!nci_replacement_open(&output->replacement, resolved))
        return nci_fail_errno(ctx, "create", resolved);
    output->descriptor = output->replacement.descriptor;
    return NETCENTRAL_OK;
}

static netcentral_status prepare(nci_output *output, const char *path, nci_packing packing,
                                 bool patchable) {
    netcentral_context *ctx = output->ctx;
    output->path = nci_copy_text(ctx, path, strlen(path));
    output->buffer = NCI_NEW_RAW(ctx, char, BUFFER_SIZE);
    if (!output->path || !output->buffer)
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(nci_packer_new(ctx, packing, output->path, &output->packer));
    NCI_TRY(open_file(output, path));
    if (patchable && (packing != NCI_PACK_NONE || is_in_place(output)))
        return nci_scratch_open(ctx, path, &output->spool);
    return NETCENTRAL_OK;
}

static netcentral_status open_output(netcentral_context *ctx, const char *path, nci_packing packing,
                                     bool patchable, nci_output **opened) {
    nci_output *output = *opened = NCI_NEW(ctx, nci_output, 1);
    if (!output)
        return NETCENTRAL_ERROR_MEMORY;
    *output = (nci_output){.ctx = ctx, .descriptor = -1, .spool = -1};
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
    nci_os_close(output->spool);
    if (is_in_place(output))
        nci_os_close(output->descriptor);
    nci_replacement_close(&output->replacement);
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
        expect(output, nci_os_write(output->spool, output->buffer, size));
    else
        output->status =
            nci_packer_push(output->packer, output->descriptor, output->buffer, size, last);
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
    assert(end >= output->buffer + output->used && end <= output->buffer + BUFFER_SIZE);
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
    nci_file_info info = {0};
    expect(output, nci_os_file_info(descriptor, &info));
    for (uint64_t done = 0; output->status == NETCENTRAL_OK && done < info.size;) {
        char *limit, *room = nci_output_room(output, &limit);
        size_t part = (size_t)NCI_MIN((uint64_t)(limit - room), info.size - done);
        expect(output, nci_os_read_at(descriptor, done, room, part));
        output->used += part;
        done += part;
    }
}

uint64_t nci_output_position(const nci_output *output) {
    return output->flushed + output->used;
}

void nci_output_patch(nci_output *output, uint64_t position, const void *bytes, size_t size) {
    assert(position + size <= nci_output_position(output));
    flush(output, false);
    int descriptor = output->spool >= 0 ? output->spool : output->descriptor;
    if (output->status == NETCENTRAL_OK)
        expect(output, nci_os_write_at(descriptor, position, bytes, size));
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
        nci_os_close(spool);
    }
    flush(output, true);
    if (output->status == NETCENTRAL_OK && !is_in_place(output))
        expect(output, nci_replacement_sync(&output->replacement));
    if (output->status == NETCENTRAL_OK)
        output->status = netcentral_context_poll(output->ctx, NULL, 0, 0);
    return output->status;
}

netcentral_status nci_output_prepare(nci_output *output) {
    NCI_TRY(nci_output_finish(output));
    if (!is_in_place(output) && !nci_replacement_name(&output->replacement))
        return nci_fail_errno(output->ctx, "create", output->replacement.path);
    return NETCENTRAL_OK;
}

netcentral_status nci_output_commit(nci_output *output) {
    NCI_TRY(nci_output_prepare(output));
    if (!is_in_place(output) && !nci_replacement_commit(&output->replacement))
        return nci_fail_errno(output->ctx, "replace", output->replacement.path);
    return NETCENTRAL_OK;
}
