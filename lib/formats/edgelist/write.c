/* The formats of one edge a line: edge list, CSV and TSV, Matlab list and Matrix Market. */
#include "formats/graph/writer.h"

#include "base/memory.h"
#include "formats/edgelist/columns.h"
#include "formats/text/encoding.h"

#include <netcentral/result.h>

static bool is_one_of(char c, const char *set) {
    return c && strchr(set, c);
}

/* Whether a spreadsheet would run the cell, or our reader would take it for one that was guarded
 * against that. A signed number is harmless. */
static bool needs_guard(const char *name, size_t length) {
    size_t at = 0;
    while (at < length && name[at] == '\'')
        at++;
    double number;
    bool is_number = length > 0 && is_one_of(name[length - 1], "0123456789") &&
                     nci_parse_real(name, length, &number);
    return at < length && is_one_of(name[at], "=+@-\t\n") && !is_number;
}

/* Whatever any reader might take for a delimiter, a comment, something to trim, a missing value or
 * another spelling of an integer. In a table the header has settled the delimiter, so a space
 * inside a name is safe.
 */
static bool needs_quotes(const char *name, size_t length, bool in_table) {
    uint64_t integer;
    if (length == 0 || is_one_of(name[0], "#%{/!*' ") || name[length - 1] == ' ' ||
        (in_table && nci_is_missing_mark((nci_span){name, length})) ||
        nci_parse_whole_real((nci_span){name, length}, &integer))
        return true;
    for (size_t i = 0; i < length; i++) {
        unsigned char c = (unsigned char)name[i];
        bool at_end = i == 0 || i == length - 1; /* where a wide space or a BOM would be trimmed */
        if (c < ' ' || is_one_of(name[i], in_table ? "\",;|" : "\",;| #") || (c >= 0x80 && at_end))
            return true;
    }
    return false;
}

/* `cell` has room for twice the name and three bytes. Returns the length used. */
static size_t spell(const char *name, size_t length, bool in_table, char *cell) {
    bool quoted = needs_quotes(name, length, in_table);
    char *next = cell;
    if (quoted)
        *next++ = '"';
    if (in_table && needs_guard(name, length))
        *next++ = '\'';
    for (size_t i = 0; i < length; i++) {
        if (name[i] == '"')
            *next++ = '"';
        *next++ = name[i];
    }
    if (quoted)
        *next++ = '"';
    return (size_t)(next - cell);
}

/* Why a name that other programs may well read would not read back here, or NULL. */
static const char *fault_of(nci_span name) {
    if (name.length == 0)
        return "is empty";
    if (name.length > NCI_MAX_NAME_LENGTH)
        return "passes the limit of 65536 bytes";
    return nci_is_utf8(name) ? NULL : "is not UTF-8";
}

/* `cell` is scratch space for the caller to free. */
static netcentral_status spell_each(netcentral_context *ctx, const nci_saved_graph *saved,
                                    bool in_table, char **cell, nci_texts *cells) {
    char digits[NCI_NUMBER_SIZE], shown[NCI_SHORT_NAME_SIZE];
    size_t capacity = 0, length;
    bool told = false;
    for (uint32_t v = 0; v < saved->names.texts.count; v++) {
        const char *name = nci_saved_graph_name(saved, v, digits, &length);
        const char *fault = told ? NULL : fault_of((nci_span){name, length});
        told |= fault != NULL;
        if (fault)
            nci_notice(
                ctx, "warning: the name \"%s\" %s, so it will not read back; the store can hold it",
                nci_graph_short_name(ctx, saved->graph, v, shown), fault);
        if (memchr(name, '\r', length))
            return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                            "the name of node %s has a carriage return, which would read back as "
                            "a line feed; GraphML and the store can hold it",
                            nci_graph_short_name(ctx, saved->graph, v, shown));
        NCI_TRY(NCI_RESERVE(ctx, *cell, capacity, 2 * (uint64_t)length + 3));
        NCI_TRY(nci_texts_append(ctx, cells, *cell, spell(name, length, in_table, *cell)));
    }
    return NETCENTRAL_OK;
}

static netcentral_status spell_names(netcentral_context *ctx, const nci_saved_graph *saved,
                                     bool in_table, nci_texts *cells) {
    char *cell = NULL;
    netcentral_status status = spell_each(ctx, saved, in_table, &cell, cells);
    nci_free(cell);
    return status;
}

static netcentral_status write_edges(netcentral_context *ctx, const nci_saved_graph *saved,
                                     const nci_line_style *style, nci_output *output) {
    uint64_t isolated;
    NCI_TRY(nci_saved_graph_check_sides(ctx, saved));
    NCI_TRY(nci_write_lines(ctx, saved, style, output, &isolated));
    nci_notice_lost_nodes(ctx, isolated);
    return NETCENTRAL_OK;
}

static netcentral_status write_named_edges(netcentral_context *ctx, const nci_saved_graph *saved,
                                           char separator, const char *type, nci_output *output) {
    nci_line_style style = {.names = {saved->names.first, saved->names.numbers, {0}},
                            .half = saved->directed ? NCI_BOTH_HALVES : NCI_UPPER_HALF,
                            .separator = separator,
                            .fixed_cell = type};
    netcentral_status status = spell_names(ctx, saved, type != NULL, &style.names.texts);
    if (status == NETCENTRAL_OK)
        status = write_edges(ctx, saved, &style, output);
    nci_texts_free(&style.names.texts);
    return status;
}

/* The first line of a KONECT file, which to Matlab is a comment. */
static void write_kind(const nci_saved_graph *saved, nci_output *output) {
    nci_output_text(output, saved->bipartite ? "% bip " : saved->directed ? "% asym " : "% sym ");
    nci_output_text(output, saved->weighted ? "weighted" : "unweighted");
    nci_output_text(output, saved->bipartite && saved->directed ? " directed\n" : "\n");
}

netcentral_status nci_write_edge_list(netcentral_context *ctx, const nci_saved_graph *saved,
                                      const nci_save_plan *plan, nci_output *output) {
    if (plan->output_header)
        write_kind(saved, output);
    return write_named_edges(ctx, saved, '\t', NULL, output);
}

/* The columns that Gephi imports. */
netcentral_status nci_write_table(netcentral_context *ctx, const nci_saved_graph *saved,
                                  const nci_save_plan *plan, nci_output *output) {
    char separator = plan->output_format == NCI_SAVE_TSV ? '\t' : ',';
    const char *columns[] = {saved->bipartite ? "Left" : "Source",
                             saved->bipartite ? "Right" : "Target", "Type", "Weight"};
    size_t count = saved->weighted ? 4 : 3;
    for (size_t i = 0; plan->output_header && i < count; i++) {
        nci_output_text(output, columns[i]);
        nci_output_write(output, i + 1 < count ? &separator : "\n", 1);
    }
    return write_named_edges(ctx, saved, separator, saved->directed ? "Directed" : "Undirected",
                             output);
}

/* The entries of the adjacency matrix, or of the left by right one of a bipartite graph. */
static nci_line_style matrix_style(const nci_saved_graph *saved, nci_half if_symmetric) {
    nci_half half = saved->bipartite ? NCI_UPPER_HALF : if_symmetric;
    return (nci_line_style){.names.first = 1,
                            .target_drop = saved->left_count,
                            .half = saved->directed ? NCI_BOTH_HALVES : half,
                            .separator = ' '};
}

netcentral_status nci_write_matlab(netcentral_context *ctx, const nci_saved_graph *saved,
                                   const nci_save_plan *plan, nci_output *output) {
    if (plan->output_header)
        write_kind(saved, output);
    nci_line_style style = matrix_style(saved, NCI_BOTH_HALVES);
    return write_edges(ctx, saved, &style, output);
}

netcentral_status nci_write_matrix_market(netcentral_context *ctx, const nci_saved_graph *saved,
                                          const nci_save_plan *plan, nci_output *output) {
    (void)plan;
    netcentral_result *info;
    NCI_TRY(nci_saved_graph_check_sides(ctx, saved));
    NCI_TRY(netcentral_graph_info(ctx, saved->graph, NULL, &info));
    const uint64_t sizes[] = {saved->bipartite ? saved->left_count : saved->node_count,
                              saved->node_count - saved->left_count,
                              netcentral_result_integer(info, "edges")};
    netcentral_result_free(info);

    nci_output_text(output, "%%MatrixMarket matrix coordinate ");
    nci_output_text(output, saved->weighted ? "real " : "pattern ");
    nci_output_text(output, saved->directed || saved->bipartite ? "general\n" : "symmetric\n");
    if (saved->directed || saved->bipartite) { /* as SuiteSparse says what "general" leaves open */
        nci_output_text(output, saved->directed ? "% kind: directed " : "% kind: ");
        nci_output_text(output, saved->bipartite ? "bipartite graph\n" : "graph\n");
    }
    for (size_t i = 0; i < NCI_LENGTH(sizes); i++) {
        nci_output_integer(output, sizes[i]);
        nci_output_text(output, i + 1 < NCI_LENGTH(sizes) ? " " : "\n");
    }
    nci_line_style style = matrix_style(saved, NCI_LOWER_HALF);
    uint64_t isolated;
    return nci_write_lines(ctx, saved, &style, output, &isolated);
}
