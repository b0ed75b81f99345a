/* The names beside a BVGraph of our own, whose checksum is in its properties. */
#include "base/memory.h"
#include "storage/bvgraph/lists.h"

/* One name a line, in which a backslash escapes itself, n and r. */
static netcentral_status split_names(netcentral_context *ctx, const nci_file *file, char *name,
                                     nci_texts *names) {
    size_t length = 0;
    for (size_t at = 0; at < file->size; at++) {
        char c = (char)file->bytes[at];
        if (c == '\n') {
            NCI_TRY(nci_texts_append(ctx, names, name, length));
            length = 0;
        } else if (c == '\\' && at + 1 < file->size) {
            c = (char)file->bytes[++at];
            name[length++] = c == 'n' ? '\n' : c == 'r' ? '\r' : c;
        } else if (c != '\r') {
            name[length++] = c;
        }
    }
    if (memchr(file->bytes, 0, file->size))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s is damaged: it has a zero byte",
                        file->name);
    if (length > 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s is cut off: its last line has no end",
                        file->name);
    return NETCENTRAL_OK;
}

static netcentral_status check_names(netcentral_context *ctx, const nci_bv_lists *lists,
                                     const nci_file *file, const nci_texts *names) {
    if (names->count != lists->properties.nodes)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s has %zu names for %" PRIu64 " nodes",
                        file->name, names->count, lists->properties.nodes);
    uint64_t digest = 0;
    for (size_t v = 0, length; v < names->count; v++) {
        const char *name = nci_texts_get(names, v, &length);
        digest = nci_bv_digest_name(digest, name, length);
    }
    if (!nci_checksums_match(digest, lists->properties.names_digest))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s is damaged or another graph's: it does not have the digest in "
                        "%s.properties; `names` takes a file of names without that check",
                        file->name, lists->stem);
    return NETCENTRAL_OK;
}

static netcentral_status read_names(netcentral_context *ctx, const nci_bv_lists *lists,
                                    nci_file *file, char **name, nci_texts *names) {
    NCI_TRY(nci_file_open(ctx, lists->stem, ".names", lists->in_memory, file));
    if (!(*name = NCI_NEW_RAW(ctx, char, file->size)))
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(split_names(ctx, file, *name, names));
    return check_names(ctx, lists, file, names);
}

netcentral_status nci_bv_read_names(netcentral_context *ctx, const nci_bv_lists *lists,
                                    nci_texts *names) {
    nci_file file;
    char *name = NULL;
    netcentral_status status = read_names(ctx, lists, &file, &name, names);
    nci_free(name);
    nci_file_close(&file);
    return status;
}
