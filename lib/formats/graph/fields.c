#include "formats/graph/fields.h"

#include "base/number.h"
#include "base/random.h"

nci_span nci_probe_lines(const nci_probe *probe) {
    nci_span lines = probe->head;
    while (!probe->whole && lines.length > 0 && lines.text[lines.length - 1] != '\n')
        lines.length--;
    return lines;
}

static bool is_record(nci_span *line, const char *comments) {
    *line = nci_span_trim(*line);
    return line->length > 0 && !nci_span_opens_with(*line, comments);
}

netcentral_status nci_next_record(netcentral_context *ctx, nci_reading *reading,
                                  const char *comments, nci_span *record) {
    do
        NCI_TRY(nci_text_line(ctx, reading->text, record));
    while (record->text && !is_record(record, comments));
    return NETCENTRAL_OK;
}

bool nci_span_record(nci_span *rest, const char *comments, nci_span *record) {
    while (nci_span_line(rest, record))
        if (is_record(record, comments))
            return true;
    return false;
}

size_t nci_span_integers(nci_span line, uint64_t *values, size_t most) {
    size_t count = 0;
    for (nci_span word; nci_span_word(&line, &word); count++)
        if (count == most || !nci_parse_integer(word.text, word.length, &values[count]))
            return 0;
    return count;
}

bool nci_field_is_real(const nci_reading *reading, nci_span field, double *value) {
    if (nci_parse_real(field.text, field.length, value))
        return true;
    char plain[64];
    if (field.length > sizeof plain)
        return false;
    for (size_t i = 0; i < field.length; i++) {
        plain[i] = field.text[i];
        if (plain[i] == 'D' || plain[i] == 'd')
            plain[i] = 'e';
        if (plain[i] == ',' && reading->config->table.decimal == NCI_DECIMAL_COMMA)
            plain[i] = '.';
    }
    return nci_parse_real(plain, field.length, value);
}

static netcentral_status take_field(netcentral_context *ctx, nci_reading *reading, nci_span *rest,
                                    const char *what, nci_span *field) {
    if (!nci_span_word(rest, field))
        return NCI_MALFORMED(ctx, reading, "the line ends before the %s", what);
    return NETCENTRAL_OK;
}

netcentral_status nci_take_count(netcentral_context *ctx, nci_reading *reading, nci_span *rest,
                                 const char *what, uint64_t *count) {
    nci_span field;
    NCI_TRY(take_field(ctx, reading, rest, what, &field));
    if (nci_parse_integer(field.text, field.length, count))
        return NETCENTRAL_OK;
    /* Numeric programs write a million as 1e+06. */
    double real = 0;
    if (nci_parse_real(field.text, field.length, &real) && real >= 0 && real < 0x1p53) {
        *count = (uint64_t)real;
        if ((double)*count == real)
            return NETCENTRAL_OK;
    }
    return NCI_MALFORMED(ctx, reading, "the %s must be a whole number below 2^64, not \"%.*s\"",
                         what, NCI_SHOW(field));
}

netcentral_status nci_take_real(netcentral_context *ctx, nci_reading *reading, nci_span *rest,
                                const char *what, double *value) {
    nci_span field;
    NCI_TRY(take_field(ctx, reading, rest, what, &field));
    if (nci_field_is_real(reading, field, value))
        return NETCENTRAL_OK;
    return NCI_MALFORMED(
        ctx, reading, "the %s must be a number, not \"%.*s\"%s", what, NCI_SHOW(field),
        memchr(field.text, ',', field.length) ? "; for a decimal comma, set `decimal` to comma"
                                              : "");
}

netcentral_status nci_take_index(netcentral_context *ctx, nci_reading *reading, nci_span *rest,
                                 const char *what, uint64_t count, uint32_t *index) {
    uint64_t number = 0;
    NCI_TRY(nci_take_count(ctx, reading, rest, what, &number));
    if (number == 0)
        return NCI_MALFORMED(ctx, reading, "there is no %s 0: this format counts from 1", what);
    if (number > count)
        return NCI_MALFORMED(ctx, reading,
                             "there is no %s %" PRIu64 ": the header declares %" PRIu64, what,
                             number, count);
    *index = (uint32_t)(number - 1);
    return NETCENTRAL_OK;
}

netcentral_status nci_take_nothing(netcentral_context *ctx, nci_reading *reading, nci_span rest) {
    nci_span field;
    if (rest.length > 0 && nci_span_word(&rest, &field))
        return NCI_MALFORMED(ctx, reading, "\"%.*s\" is one field too many", NCI_SHOW(field));
    return NETCENTRAL_OK;
}

netcentral_status nci_add_numbered_nodes(netcentral_context *ctx, nci_reading *reading, int side,
                                         uint64_t first, uint64_t count) {
    for (uint64_t i = 0; i < count; i++) {
        if ((i + 1) % (1 << 20) == 0)
            NCI_TRY(netcentral_context_poll(ctx, "numbering nodes", i, count));
        uint32_t node = 0;
        NCI_TRY(nci_builder_numbered_node(ctx, &reading->builder, side, first + i, &node));
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_require_weights(netcentral_context *ctx, const nci_reading *reading,
                                      bool found) {
    if (found || (reading->config->weighted != 1 && !reading->config->weight))
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s: `%s` is set, but the file has no weights",
                    nci_stream_name(reading->stream),
                    reading->config->weight ? "weight" : "weighted");
}

uint64_t nci_edge_balance(uint64_t source, uint64_t target, double weight) {
    uint64_t bits = 0;
    memcpy(&bits, &weight, sizeof bits);
    uint64_t hash =
        nci_mix(nci_mix(NCI_MIN(source, target) << 32 | NCI_MAX(source, target)) ^ bits);
    return source == target ? 0 : source < target ? hash : -hash;
}
