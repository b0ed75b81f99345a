/* The names file: one readable name a line, or a row. */
#include "formats/dispatch/input.h"

#include "base/memory.h"
#include "formats/tables/input.h"

static netcentral_status read_lines(netcentral_context *ctx, nci_text *text, nci_texts *lines) {
    size_t filled = 0;
    for (nci_span line;;) {
        NCI_TRY(nci_text_line(ctx, text, &line));
        if (!line.text)
            break;
        line = nci_span_trim(line);
        if (line.length > NCI_MAX_NAME_LENGTH)
            return nci_text_fail(ctx, text, "a name of %zu bytes passes the limit of %d",
                                 line.length, NCI_MAX_NAME_LENGTH);
        NCI_TRY(nci_texts_append(ctx, lines, line.text, line.length));
        filled = line.length > 0 ? lines->count : filled;
    }
    lines->count = filled;
    return NETCENTRAL_OK;
}

static netcentral_status read_column(netcentral_context *ctx, nci_table_input *input,
                                     nci_texts *lines) {
    NCI_TRY(nci_table_input_begin(ctx, input, NULL, NULL));
    if (nci_records_width(input->records) != 1)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s must have one column to give `names`",
                        input->origin.name);
    for (nci_record row;;) {
        NCI_TRY(nci_records_next(ctx, input->records, &row));
        if (!row.cells)
            return NETCENTRAL_OK;
        NCI_TRY(nci_texts_append(ctx, lines, row.cells[0].text, row.cells[0].length));
    }
}

netcentral_status nci_read_names(netcentral_context *ctx, const nci_open_config *config,
                                 nci_texts *lines) {
    nci_table_input input = {.path = config->names};
    netcentral_status status = nci_table_input_open(ctx, &input, config->table.encoding);
    if (status == NETCENTRAL_OK)
        status = input.text ? read_lines(ctx, input.text, lines) : read_column(ctx, &input, lines);
    nci_table_input_close(&input);
    return status;
}

/* Sets *from to the integer that the first line names, or to NCI_AUTO_INTEGER if the lines simply
 * follow the nodes. */
static netcentral_status match_lines(netcentral_context *ctx, const nci_open_config *config,
                                     const nci_parts *parts, uint64_t node_count, uint64_t lines,
                                     uint64_t *from) {
    bool numbered = parts->names.texts.count == 0 && !(parts->left_count && parts->names.numbers);
    *from = numbered && node_count > 0 ? config->names_from : NCI_AUTO_INTEGER;
    if (*from == NCI_AUTO_INTEGER && lines == node_count)
        return NETCENTRAL_OK;
    if (!numbered || lines < node_count || node_count == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s has %" PRIu64 " names for %" PRIu64 " nodes", config->names, lines,
                        node_count);

    uint64_t lowest = nci_names_number(&parts->names, 0),
             highest = nci_names_number(&parts->names, node_count - 1);
    if (*from == NCI_AUTO_INTEGER && lowest > 0 && highest < lines)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s has %" PRIu64 " names for the nodes %" PRIu64 " to %" PRIu64
                        "; set `names_from` to the node that its first line names, 0 or 1",
                        config->names, lines, lowest, highest);
    if (*from == NCI_AUTO_INTEGER)
        *from = lowest > 0;
    if (lowest < *from || highest - *from >= lines)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s has %" PRIu64 " names from node %" PRIu64
                        " on, and none for node %" PRIu64,
                        config->names, lines, *from, lowest < *from ? lowest : highest);
    return NETCENTRAL_OK;
}

static netcentral_status make_label(netcentral_context *ctx, nci_parts *parts, nci_texts **values) {
    size_t i = 0;
    while (i < parts->attribute_count && strcmp(parts->attributes[i].key, "label") != 0)
        i++;
    if (i == parts->attribute_count) {
        size_t capacity = i;
        NCI_TRY(NCI_RESERVE_ZERO(ctx, parts->attributes, capacity, i + 1));
        if (!(parts->attributes[i].key = nci_copy_text(ctx, "label", 5)))
            return NETCENTRAL_ERROR_MEMORY;
        parts->attribute_count++;
    }
    *values = &parts->attributes[i].values;
    nci_texts_free(*values);
    nci_free(parts->attributes[i].rows);
    parts->attributes[i].rows = NULL;
    return NETCENTRAL_OK;
}

static netcentral_status attach(netcentral_context *ctx, const nci_open_config *config,
                                uint64_t node_count, nci_parts *parts, nci_texts *lines) {
    uint64_t from;
    nci_texts *values;
    NCI_TRY(nci_read_names(ctx, config, lines));
    NCI_TRY(match_lines(ctx, config, parts, node_count, lines->count, &from));
    NCI_TRY(make_label(ctx, parts, &values));
    if (from == NCI_AUTO_INTEGER) {
        *values = *lines;
        *lines = (nci_texts){0};
        return NETCENTRAL_OK;
    }
    for (size_t v = 0, length; v < node_count; v++) {
        const char *name =
            nci_texts_get(lines, (size_t)(nci_names_number(&parts->names, v) - from), &length);
        NCI_TRY(nci_texts_append(ctx, values, name, length));
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_attach_names(netcentral_context *ctx, const nci_open_config *config,
                                   uint64_t node_count, nci_parts *parts) {
    nci_texts lines = {0};
    netcentral_status status = attach(ctx, config, node_count, parts, &lines);
    nci_texts_free(&lines);
    return status;
}
