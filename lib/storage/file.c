#include "storage/file.h"

#include "base/memory.h"
#include "os/file.h"

#include <string.h>

enum { READ_STEP = 1 << 24 };

char *nci_join_path(netcentral_context *ctx, const char *stem, size_t length, const char *suffix) {
    size_t suffix_size = strlen(suffix) + 1;
    char *path = NCI_NEW_RAW(ctx, char, length + suffix_size);
    if (path) {
        memcpy(path, stem, length);
        memcpy(path + length, suffix, suffix_size);
    }
    return path;
}

static netcentral_status read_whole(netcentral_context *ctx, int descriptor, nci_file *file) {
    unsigned char *bytes = NCI_NEW_RAW(ctx, unsigned char, file->size);
    if (!bytes)
        return NETCENTRAL_ERROR_MEMORY;
    file->bytes = bytes;
    for (size_t done = 0; done < file->size; done += READ_STEP) {
        NCI_TRY(netcentral_context_poll(ctx, done ? "reading" : NULL, done, file->size));
        if (!nci_os_read_at(descriptor, done, bytes + done, NCI_MIN(READ_STEP, file->size - done)))
            return nci_fail_errno(ctx, "read", file->name);
    }
    return NETCENTRAL_OK;
}

static netcentral_status take_bytes(netcentral_context *ctx, int descriptor, bool in_memory,
                                    nci_file *file) {
    nci_file_info info;
    if (!nci_os_file_info(descriptor, &info))
        return nci_fail_errno(ctx, "read", file->name);
    if (!info.regular)
        return nci_fail(ctx, NETCENTRAL_ERROR_IO, "%s is not a regular file", file->name);
    file->size = (size_t)info.size;
    if (file->size != info.size)
        return nci_fail(ctx, NETCENTRAL_ERROR_MEMORY, "%s is larger than the address space",
                        file->name);
    if (in_memory || file->size == 0)
        return read_whole(ctx, descriptor, file);
    const void *bytes = nci_os_map(descriptor, file->size);
    if (!bytes) {
        nci_set_errno_message(ctx, "map", file->name);
        return nci_fail(ctx, NETCENTRAL_ERROR_IO, "%s; `in_memory` reads it instead", ctx->message);
    }
    file->bytes = bytes;
    file->mapped = true;
    file->descriptor = descriptor;
    return NETCENTRAL_OK;
}

netcentral_status nci_file_open(netcentral_context *ctx, const char *stem, const char *suffix,
                                bool in_memory, nci_file *file) {
    *file = (nci_file){.name = nci_join_path(ctx, stem, strlen(stem), suffix)};
    if (!file->name)
        return NETCENTRAL_ERROR_MEMORY;
    int descriptor = nci_os_open_nonblocking(file->name);
    if (descriptor < 0)
        return nci_fail_errno(ctx, "open", file->name);
    netcentral_status status = take_bytes(ctx, descriptor, in_memory, file);
    if (!file->mapped)
        nci_os_close(descriptor);
    return status;
}

void nci_file_close(nci_file *file) {
    if (file->mapped) {
        nci_os_unmap(file->bytes, file->size);
        nci_os_close(file->descriptor);
    } else {
        nci_free(file->bytes);
    }
    nci_free(file->name);
    *file = (nci_file){0};
}

netcentral_status nci_file_copy(netcentral_context *ctx, const nci_file *file, uint64_t offset,
                                void *copy, size_t size) {
    assert(offset <= file->size && size <= file->size - offset);
    if (!file->mapped)
        memcpy(copy, file->bytes + offset, size);
    else if (!nci_os_read_at(file->descriptor, offset, copy, size))
        return nci_fail_errno(ctx, "read", file->name);
    return NETCENTRAL_OK;
}

void nci_file_expect(const nci_file *file, bool random_access) {
    if (file->mapped)
        nci_os_advise(file->bytes, file->size, random_access);
}
