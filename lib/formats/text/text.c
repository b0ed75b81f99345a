/* Text is decoded a step at a time onto the end of one buffer. UTF-8 is read straight into it and
 * only checked, so that clean input costs one copy; anything else goes through a decoder. */
#include "formats/text/text.h"

#include "base/memory.h"
#include "formats/bytes/foreign.h"
#include "formats/text/encoding.h"
#include "os/text.h"

#include <string.h>

enum { STEP = 1 << 16, WIDEST = 4, HEAD_SIZE = 512 };

struct nci_text {
    nci_stream *stream;
    char *buffer;
    size_t begin, end, capacity;
    uint64_t lines;

    char encoding[NCI_ENCODING_NAME_SIZE]; /* until it is settled, the one to fall back on */
    bool settled, declared;
    nci_decoder *decoder; /* NULL for UTF-8 */
    char *raw;            /* read, but not yet decoded */
    size_t raw_count;

    nci_line_rule rule;
    nci_line_scan scan;
    size_t line_length; /* of the last line so far */
    bool in_parts;      /* lines are not held whole, so they have no limit */

    bool started, ended, after_return;
    char last;
};

static uint64_t count_lines(const char *bytes, size_t size) {
    uint64_t count = 0;
    for (size_t i = 0; i < size; i++)
        count += bytes[i] == '\n';
    return count;
}

/* The line of the byte that lies `offset` past the finished text. */
static uint64_t line_ahead(const nci_text *text, size_t offset) {
    const char *fresh = text->buffer + text->end;
    uint64_t line =
        text->lines + 1 + count_lines(text->buffer + text->begin, text->end - text->begin);
    for (size_t i = 0; i < offset; i++)
        line += fresh[i] == '\r' ||
                (fresh[i] == '\n' && !(i ? fresh[i - 1] == '\r' : text->after_return));
    return line;
}

static netcentral_status start_converting(netcentral_context *ctx, nci_text *text) {
    text->decoder = nci_decoder_new(text->encoding);
    if (!text->decoder)
        return nci_fail(ctx, text->settled ? NETCENTRAL_ERROR_OPTION : NETCENTRAL_ERROR_FORMAT,
                        "%s: this system has no `encoding` called %s", nci_text_name(text),
                        text->encoding);
    text->settled = true;
    return NETCENTRAL_OK;
}

static netcentral_status refuse_bytes(netcentral_context *ctx, const nci_text *text,
                                      size_t offset) {
    return nci_text_fail_at(ctx, text, line_ahead(text, offset),
                            "these bytes are not %s; if the file is text, give its `encoding`",
                            text->decoder ? text->encoding : "UTF-8, as the text before them is");
}

static netcentral_status convert(netcentral_context *ctx, nci_text *text, bool last, size_t *size) {
    char *in = text->raw, *out = text->buffer + text->end;
    size_t room = WIDEST * (size_t)STEP;
    bool stuck = !nci_decoder_run(text->decoder, &in, &text->raw_count, &out, &room, last);
    *size = WIDEST * (size_t)STEP - room;
    memmove(text->raw, in, text->raw_count);
    return stuck ? refuse_bytes(ctx, text, *size) : NETCENTRAL_OK;
}

/* The first step with more than ASCII settles the encoding, by a vote: legacy text hardly ever
 * forms a UTF-8 sequence. */
static netcentral_status check_utf8(netcentral_context *ctx, nci_text *text, bool last,
                                    size_t *size) {
    const char *fresh = text->buffer + text->end;
    nci_utf8_scan scan = nci_scan_utf8(fresh, *size);
    if (last && scan.unfinished > 0 && scan.faults++ == 0)
        scan.first_fault = *size - scan.unfinished;
    if (!text->settled && scan.faults > 4 * scan.sequences && !memchr(fresh, 0, *size)) {
        NCI_TRY(start_converting(ctx, text));
        if (!text->declared)
            nci_notice(ctx,
                       "%s, line %" PRIu64 ": not UTF-8, so read as %s; `encoding` names another",
                       nci_text_name(text), line_ahead(text, scan.first_fault), text->encoding);
        memcpy(text->raw, fresh, *size);
        text->raw_count = *size;
        return convert(ctx, text, last, size);
    }
    if (scan.faults > 0 && !memchr(fresh, 0, *size))
        return refuse_bytes(ctx, text, scan.first_fault);
    text->settled |= scan.sequences > 0;
    text->raw_count = scan.unfinished;
    *size -= scan.unfinished;
    memcpy(text->raw, fresh + *size, scan.unfinished);
    return NETCENTRAL_OK;
}

/* Turns CRLF and CR into LF, and returns the new size. */
static size_t unify_line_ends(nci_text *text, char *bytes, size_t size) {
    if (!text->after_return && !memchr(bytes, '\r', size))
        return size;
    size_t kept = 0;
    bool after_return = text->after_return;
    for (size_t i = 0; i < size; i++) {
        char c = bytes[i];
        bytes[kept] = c == '\r' ? '\n' : c;
        kept += !(after_return & (c == '\n'));
        after_return = c == '\r';
    }
    text->after_return = after_return;
    return kept;
}

static netcentral_status accept(netcentral_context *ctx, nci_text *text, size_t size) {
    char *fresh = text->buffer + text->end;
    const char *zero = memchr(fresh, 0, size);
    if (zero)
        return nci_text_fail_at(ctx, text, line_ahead(text, (size_t)(zero - fresh)),
                                "a zero byte: the file is damaged, or binary in an unknown format");
    size = unify_line_ends(text, fresh, size);
    for (size_t at = 0;
         !text->started && size - at >= 3 && memcmp(fresh + at, "\xef\xbb\xbf", 3) == 0; at += 3)
        text->begin += 3;
    text->started = true;
    if (text->ended && size > 0 && fresh[size - 1] == '\x1a') /* the end-of-file mark of DOS */
        size--;
    text->end += size;
    assert(text->end + 1 + NCI_TEXT_SLACK <= text->capacity);
    if (size > 0 && text->end > text->begin)
        text->last = text->buffer[text->end - 1];
    if (text->ended && text->last != '\n')
        text->buffer[text->end++] = '\n';
    memset(text->buffer + text->end, 0, NCI_TEXT_SLACK);
    return NETCENTRAL_OK;
}

/* Checks the line that the last `size` bytes continue. Any other that they hold is short. */
static netcentral_status check_line(netcentral_context *ctx, nci_text *text, size_t size) {
    const char *start = text->buffer + text->begin, *end = text->buffer + text->end;
    const char *fresh = end - size, *newline = memchr(fresh, '\n', size);
    nci_span line = {fresh - text->line_length,
                     text->line_length + (size_t)((newline ? newline : end) - fresh)};
    const char *excess = nci_line_excess(&text->rule, line, &text->scan);
    if (excess)
        return nci_text_fail_at(ctx, text,
                                text->lines + 1 + count_lines(start, (size_t)(line.text - start)),
                                "%s" NCI_PASSES_TOKEN_LIMIT, excess);
    text->line_length = line.length;
    if (newline) {
        text->line_length = (size_t)(end - 1 - (const char *)nci_memrchr(fresh, '\n', size));
        text->scan = (nci_line_scan){0};
    }
    return NETCENTRAL_OK;
}

static netcentral_status decode_step(netcentral_context *ctx, nci_text *text) {
    size_t room = WIDEST * STEP + 1 + NCI_TEXT_SLACK;
    if (text->begin > 0) {
        memmove(text->buffer, text->buffer + text->begin, text->end - text->begin);
        text->end -= text->begin;
        text->begin = 0;
    }
    if (NCI_RESERVE(ctx, text->buffer, text->capacity, text->end + room) != NETCENTRAL_OK) {
        if (text->started)
            nci_text_locate(ctx, text, line_ahead(text, 0));
        return NETCENTRAL_ERROR_MEMORY;
    }

    char *landing = text->decoder ? text->raw : text->buffer + text->end;
    size_t got, held = text->raw_count;
    memmove(landing, text->raw, held);
    NCI_TRY(nci_stream_read(ctx, text->stream, landing + held, STEP - held, &got));
    size_t size = text->raw_count = held + got;
    bool last = size < STEP;
    NCI_TRY(text->decoder ? convert(ctx, text, last, &size) : check_utf8(ctx, text, last, &size));
    text->ended = last;
    size_t before = text->end;
    NCI_TRY(accept(ctx, text, size));
    if (text->in_parts)
        return NETCENTRAL_OK;
    return check_line(ctx, text, text->end - NCI_MAX(before, text->begin));
}

static netcentral_status choose_encoding(netcentral_context *ctx, nci_text *text,
                                         const char *wanted) {
    nci_span head;
    NCI_TRY(nci_refuse_foreign(ctx, text->stream));
    NCI_TRY(nci_stream_peek(ctx, text->stream, HEAD_SIZE, &head));
    const char *name = nci_encoding_by_mark(head);
    if (!name && wanted && strcmp(wanted, "auto") != 0)
        name = wanted;
    if (!name) {
        text->declared = nci_encoding_fallback(head, text->encoding);
        return NETCENTRAL_OK;
    }
    nci_span given = {name, strlen(name)};
    text->settled = true;
    if (nci_span_is(given, "utf-8|utf8|utf-8-sig"))
        return NETCENTRAL_OK;
    if (nci_span_is(given, "latin-1"))
        given = (nci_span){"latin1", 6};
    memcpy(text->encoding, given.text, NCI_MIN(given.length, sizeof text->encoding - 1));
    return start_converting(ctx, text);
}

netcentral_status nci_text_open(netcentral_context *ctx, nci_stream *stream, const char *encoding,
                                nci_text **text) {
    nci_text *opened = *text = NCI_NEW(ctx, nci_text, 1);
    if (!opened)
        return NETCENTRAL_ERROR_MEMORY;
    opened->stream = stream;
    opened->last = '\n';
    opened->raw = NCI_NEW_RAW(ctx, char, STEP);
    netcentral_status status =
        opened->raw ? choose_encoding(ctx, opened, encoding) : NETCENTRAL_ERROR_MEMORY;
    if (status == NETCENTRAL_OK)
        status = decode_step(ctx, opened);
    if (status != NETCENTRAL_OK) {
        nci_text_free(opened);
        *text = NULL;
    }
    return status;
}

void nci_text_free(nci_text *text) {
    if (!text)
        return;
    nci_decoder_free(text->decoder);
    nci_free(text->raw);
    nci_free(text->buffer);
    nci_free(text);
}

netcentral_status nci_text_peek(netcentral_context *ctx, nci_text *text, size_t wanted,
                                nci_span *ahead) {
    while (text->end - text->begin < wanted && !text->ended)
        NCI_TRY(decode_step(ctx, text));
    *ahead = (nci_span){text->buffer + text->begin, NCI_MIN(wanted, text->end - text->begin)};
    return NETCENTRAL_OK;
}

void nci_text_skip(nci_text *text, size_t length, uint64_t lines) {
    text->begin += length;
    text->lines += lines;
}

void nci_text_set_line_rule(nci_text *text, nci_line_rule rule) {
    text->rule = rule;
}

static inline netcentral_status take_line(netcentral_context *ctx, nci_text *text, size_t most,
                                          nci_span *line) {
    for (size_t searched = 0;;) {
        const char *start = text->buffer + text->begin;
        const char *end = memchr(start + searched, '\n', text->end - text->begin - searched);
        if (end) {
            *line = (nci_span){start, (size_t)(end - start)};
            nci_text_skip(text, line->length + 1, 1);
            return NETCENTRAL_OK;
        }
        *line = (nci_span){NULL, 0};
        if (text->ended)
            return NETCENTRAL_OK;
        searched = text->end - text->begin;
        if (searched > most) {
            *line = (nci_span){start, searched};
            nci_text_skip(text, searched, 0);
            return NETCENTRAL_OK;
        }
        NCI_TRY(decode_step(ctx, text));
    }
}

netcentral_status nci_text_line(netcentral_context *ctx, nci_text *text, nci_span *line) {
    return take_line(ctx, text, SIZE_MAX, line);
}

netcentral_status nci_text_line_part(netcentral_context *ctx, nci_text *text, size_t most,
                                     size_t unused, nci_span *part, bool *cut) {
    uint64_t lines = text->lines;
    text->in_parts = true;
    text->begin -= unused;
    NCI_TRY(take_line(ctx, text, most, part));
    *cut = part->text && text->lines == lines;
    return NETCENTRAL_OK;
}

netcentral_status nci_text_piece(netcentral_context *ctx, nci_text *text, nci_span *piece) {
    text->in_parts = true;
    NCI_TRY(nci_text_peek(ctx, text, 1, piece));
    piece->length = text->end - text->begin;
    nci_text_skip(text, piece->length, count_lines(piece->text, piece->length));
    return NETCENTRAL_OK;
}

uint64_t nci_text_line_number(const nci_text *text) {
    return text->lines;
}

const char *nci_text_encoding(const nci_text *text) {
    return text->decoder ? text->encoding : "UTF-8";
}

const char *nci_text_name(const nci_text *text) {
    return nci_stream_name(text->stream);
}

void nci_text_locate(netcentral_context *ctx, const nci_text *text, uint64_t line) {
    nci_set_message(ctx, "%s, line %" PRIu64 ": %s", nci_text_name(text), line, ctx->message);
}
