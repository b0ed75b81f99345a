/* Finds the node that a cell names. */
#include "formats/tables/lookup.h"

#include "base/lookalike.h"
#include "base/memory.h"
#include "graph/graph.h"

netcentral_status nci_table_input_spell(netcentral_context *ctx, nci_table_input *input,
                                        nci_span side, nci_span name) {
    size_t start = side.length ? side.length + 1 : 0;
    NCI_TRY(NCI_RESERVE(ctx, input->name, input->name_capacity, start + name.length + 1));
    if (start > 0) {
        memcpy(input->name, side.text, side.length);
        input->name[side.length] = ':';
    }
    memcpy(input->name + start, name.text, name.length);
    input->name[start + name.length] = '\0';
    return NETCENTRAL_OK;
}

netcentral_status nci_table_input_node(netcentral_context *ctx, nci_table_input *input,
                                       size_t column, nci_span side, nci_span cell,
                                       uint64_t *node) {
    if (nci_table_input_has_ids(input, column) && nci_parse_integer(cell.text, cell.length, node))
        return input->graph ? nci_graph_check_node(ctx, input->graph, *node) : NETCENTRAL_OK;
    side.length = nci_graph_is(input->graph, NETCENTRAL_BIPARTITE) ? side.length : 0;
    NCI_TRY(nci_table_input_spell(ctx, input, side, cell));
    return netcentral_graph_find_node(ctx, input->graph, input->name, node);
}

bool nci_is_whole_real(const char *name, char digits[NCI_NUMBER_SIZE]) {
    const char *point = strchr(name, '.');
    double value;
    if (!point || !(strcmp(point, ".0") == 0 || strpbrk(point, "eE")) ||
        !nci_parse_real(name, strlen(name), &value) || !(value >= 0 && value < 0x1p53) ||
        value != floor(value))
        return false;
    /* With fewer digits than the number has, it was rounded. */
    return nci_format_integer((uint64_t)value, digits) < strcspn(name, "eE");
}

netcentral_status nci_copy_plainly(netcentral_context *ctx, const char *name, char **plain) {
    size_t side = strncmp(name, "left:", 5) == 0 ? 5 : strncmp(name, "right:", 6) == 0 ? 6 : 0;
    nci_span rest = nci_span_of(name + side);
    nci_spelling spelling = {0};
    *plain = NULL;
    netcentral_status status = nci_spell_plainly(ctx, rest.text, rest.length, &spelling);
    if (!status && !nci_span_equals(rest, (nci_span){spelling.text, spelling.length})) {
        *plain = NCI_NEW(ctx, char, side + spelling.length + 1);
        if (*plain) {
            memcpy(*plain, name, side);
            memcpy(*plain + side, spelling.text, spelling.length);
        }
        status = *plain ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
    }
    nci_spelling_free(&spelling);
    return status;
}

netcentral_status nci_find_listed_node(netcentral_context *ctx, netcentral_graph *graph,
                                       const char *name, bool merges, uint64_t *node) {
    char digits[NCI_NUMBER_SIZE], *plain;
    netcentral_status status = netcentral_graph_find_node(ctx, graph, name, node);
    if (status != NETCENTRAL_ERROR_NOT_FOUND)
        return status;
    if (nci_is_whole_real(name, digits))
        return netcentral_graph_find_node(ctx, graph, digits, node);
    NCI_TRY(nci_copy_plainly(ctx, name, &plain));
    if (plain)
        status = netcentral_graph_find_node(ctx, graph, plain, node);
    nci_free(plain);
    if (status != NETCENTRAL_OK || merges)
        return status;
    return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND, "\"%.*s\" " NCI_LOOKS_LIKE_NODE,
                    NCI_SHOW(nci_span_of(name)));
}

netcentral_status nci_names_a_node(netcentral_context *ctx, nci_table_input *input, nci_span cell,
                                   bool *found) {
    NCI_TRY(nci_table_input_spell(ctx, input, (nci_span){0}, cell));
    netcentral_status status =
        nci_find_listed_node(ctx, input->graph, input->name, true, &(uint64_t){0});
    bool on_both_sides = status == NETCENTRAL_ERROR_DATA;
    *found = status != NETCENTRAL_ERROR_NOT_FOUND;
    return !*found || on_both_sides ? NETCENTRAL_OK : status;
}

bool nci_are_numbers(const nci_texts *names) {
    bool any = false;
    for (size_t i = 0; i < names->count; i++) {
        nci_span name = nci_text_at(names, i);
        name.length -= name.length > 0; /* the terminator */
        bool number = nci_is_number(name);
        if (i > 0 && !number && !nci_is_gap(name))
            return false;
        any |= number;
    }
    return any;
}

netcentral_status nci_append_name(netcentral_context *ctx, nci_texts *names, nci_span name) {
    NCI_TRY(nci_texts_append(ctx, names, name.text, name.length));
    NCI_TRY(NCI_RESERVE(ctx, names->bytes, names->byte_capacity, names->byte_count + 1));
    names->bytes[names->byte_count++] = '\0';
    names->ends[names->count - 1]++;
    return NETCENTRAL_OK;
}

void nci_notice_gaps(netcentral_context *ctx, nci_origin origin, uint64_t count, uint64_t first) {
    if (count > 0)
        nci_notice(ctx,
                   "%s: skipped %" PRIu64 " row%s with a missing value for the node, from %s "
                   "%" PRIu64 " on",
                   origin.name, count, count > 1 ? "s" : "", origin.unit, first);
}

netcentral_status nci_starts_with_corner(netcentral_context *ctx, nci_text *text, bool *corner) {
    nci_span start;
    NCI_TRY(nci_text_peek(ctx, text, 3, &start));
    *corner = nci_span_starts(start, "\"\",") || nci_span_starts(start, "\"\";") ||
              (start.length > 1 && strchr(",;", start.text[0]) && !strchr(",;\n", start.text[1]));
    return NETCENTRAL_OK;
}
