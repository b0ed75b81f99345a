#include "formats/bytes/layer.h"

#include "base/memory.h"
#include "os/file.h"
#include "os/text.h"

#include <errno.h>

/* A pipe is read with a timeout, so that a cancel is noticed while it is silent. */
enum { PIPE_WAIT_MS = 100 };

static netcentral_status pull_medium(netcentral_context *ctx, nci_stream *stream, char *buffer,
                                     size_t size, size_t *got) {
    const nci_medium *medium = &stream->medium;
    bool piped = medium->size == NCI_UNKNOWN_SIZE;
    uint64_t place = medium->begin + stream->position;
    size = NCI_MIN(size, medium->size - stream->position);
    int64_t count = 0;
    while (size > 0) {
        NCI_TRY(
            netcentral_context_poll(ctx, "reading", stream->position, piped ? 0 : medium->size));
        if (medium->descriptor < 0) {
            memcpy(buffer, medium->bytes + place, size);
            count = (int64_t)size;
        } else {
            count = piped ? nci_os_read_pipe(medium->descriptor, buffer, size, PIPE_WAIT_MS)
                          : nci_os_read_some_at(medium->descriptor, place, buffer, size);
        }
        if (count == 0 && !piped)
            return nci_fail(ctx, NETCENTRAL_ERROR_IO, "%s shrank while it was read", stream->name);
        if (count >= 0)
            break;
        if (errno != EINTR && errno != EAGAIN)
            return nci_fail_errno(ctx, "read", stream->name);
    }
    stream->position += (uint64_t)count;
    *got = (size_t)count;
    return NETCENTRAL_OK;
}

netcentral_status nci_stream_from_medium(netcentral_context *ctx, const char *name,
                                         nci_medium medium, nci_stream **stream) {
    char *copy = nci_copy_text(ctx, name, strlen(name));
    *stream = copy ? NCI_NEW(ctx, nci_stream, 1) : NULL;
    if (!*stream) {
        nci_free(copy);
        return NETCENTRAL_ERROR_MEMORY;
    }
    **stream =
        (nci_stream){.name = copy, .size = medium.size, .pull = pull_medium, .medium = medium};
    return NETCENTRAL_OK;
}

void nci_stream_free(nci_stream *stream) {
    while (stream) {
        nci_stream *below = stream->below;
        if (stream->release)
            stream->release(stream);
        if (stream->zip)
            stream->free_zip(stream->zip);
        nci_free(stream->state);
        nci_free(stream->peeked);
        nci_free(stream->member);
        nci_free(stream->name);
        nci_free(stream);
        stream = below;
    }
}

const char *nci_stream_name(const nci_stream *stream) {
    return stream->name;
}

nci_span nci_stream_file_name(const nci_stream *stream) {
    const char *name = stream->name;
    for (const nci_stream *layer = stream; layer && name == stream->name; layer = layer->below)
        name = layer->member ? layer->member : name;
    size_t length = strlen(name);
    while (nci_drop_suffix(name, &length, ".gz") || nci_drop_suffix(name, &length, ".zst") ||
           nci_drop_suffix(name, &length, ".bz2") || nci_drop_suffix(name, &length, ".xz") ||
           nci_drop_suffix(name, &length, ".zip"))
        continue;
    const char *slash = nci_memrchr(name, '/', length), *base = slash ? slash + 1 : name;
    return (nci_span){base, length - (size_t)(base - name)};
}

bool nci_stream_has_extension(const nci_stream *stream, const char *extension) {
    nci_span name = nci_stream_file_name(stream);
    return nci_drop_suffix(name.text, &name.length, extension);
}

bool nci_stream_is_plain_file(const nci_stream *stream) {
    return stream->plain_file;
}

uint64_t nci_stream_size(const nci_stream *stream) {
    return stream->size;
}

static netcentral_status pull_fully(netcentral_context *ctx, nci_stream *stream, char *buffer,
                                    size_t size, size_t *total) {
    while (*total < size && !stream->ended) {
        size_t got = 0;
        NCI_TRY(stream->pull(ctx, stream, buffer + *total, size - *total, &got));
        stream->ended = got == 0;
        *total += got;
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_stream_peek(netcentral_context *ctx, nci_stream *stream, size_t wanted,
                                  nci_span *bytes) {
    size_t end = stream->peek_begin + wanted;
    NCI_TRY(NCI_RESERVE(ctx, stream->peeked, stream->peek_capacity, end));
    NCI_TRY(pull_fully(ctx, stream, stream->peeked, end, &stream->peek_end));
    *bytes = (nci_span){stream->peeked + stream->peek_begin,
                        NCI_MIN(end, stream->peek_end) - stream->peek_begin};
    return NETCENTRAL_OK;
}

netcentral_status nci_stream_read(netcentral_context *ctx, nci_stream *stream, void *buffer,
                                  size_t size, size_t *got) {
    assert(stream->peek_begin <= stream->peek_end && stream->peek_end <= stream->peek_capacity);
    *got = NCI_MIN(size, stream->peek_end - stream->peek_begin);
    if (*got > 0)
        memcpy(buffer, stream->peeked + stream->peek_begin, *got);
    stream->peek_begin += *got;
    if (stream->peek_begin == stream->peek_end)
        stream->peek_begin = stream->peek_end = 0;
    return pull_fully(ctx, stream, buffer, size, got);
}

netcentral_status nci_stream_read_exactly(netcentral_context *ctx, nci_stream *stream, void *buffer,
                                          size_t size) {
    size_t got;
    NCI_TRY(nci_stream_read(ctx, stream, buffer, size, &got));
    if (got < size)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s is cut off", stream->name);
    return NETCENTRAL_OK;
}

netcentral_status nci_stream_drain(netcentral_context *ctx, nci_stream *stream) {
    char rest[4096];
    for (size_t got = 1; got > 0;)
        NCI_TRY(nci_stream_read(ctx, stream, rest, sizeof rest, &got));
    return NETCENTRAL_OK;
}

netcentral_status nci_stream_read_all(netcentral_context *ctx, nci_stream *stream, uint64_t most,
                                      char **bytes, size_t *size) {
    netcentral_status status = NETCENTRAL_OK;
    size_t capacity = 0, got = 0;
    *bytes = NULL;
    *size = 0;
    while (status == NETCENTRAL_OK && *size == capacity && *size <= most) {
        status = NCI_RESERVE(ctx, *bytes, capacity, *size + 4096);
        if (status == NETCENTRAL_OK)
            status = nci_stream_read(ctx, stream, *bytes + *size, capacity - *size, &got);
        else
            nci_set_message(
                ctx, "%s must be held whole unless it is a plain file; unpack or save it first: %s",
                stream->name, ctx->message);
        *size += got;
    }
    if (status == NETCENTRAL_OK) {
        *bytes = nci_resize(ctx, *bytes, *size, 1);
    } else {
        nci_free(*bytes);
        *bytes = NULL;
    }
    return status;
}
