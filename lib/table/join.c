#include "table/join.h"

#include "table/column.h"

#include <assert.h>
#include <string.h>

static void copy_scalars(netcentral_context *ctx, netcentral_result *to,
                         const netcentral_result *from) {
    for (size_t i = 0; to && i < from->summary->column_count; i++) {
        const nci_column *scalar = &from->summary->columns[i];
        if (nci_result_find(to->summary, scalar->name))
            continue;
        if (scalar->type == NETCENTRAL_TYPE_TEXT)
            nci_result_set_text(ctx, to, scalar->name, *(const char *const *)scalar->view);
        else if (scalar->type == NETCENTRAL_TYPE_REAL)
            nci_result_set_real(ctx, to, scalar->name, *(const double *)scalar->view);
        else if (scalar->type == NETCENTRAL_TYPE_BOOLEAN)
            nci_result_set_boolean(ctx, to, scalar->name, *(const uint64_t *)scalar->view);
        else
            nci_result_set_integer(ctx, to, scalar->name, *(const uint64_t *)scalar->view);
    }
}

static const char *copy_cell(netcentral_context *ctx, netcentral_result *to, int32_t type,
                             const char *cell) {
    if (!cell || type == NETCENTRAL_TYPE_TEXT)
        return nci_result_keep_text(ctx, to, cell);
    return nci_result_keep_list(ctx, to, nci_list_items(cell), nci_list_length(cell));
}

static void copy_values(netcentral_context *ctx, netcentral_result *to, const nci_column *column,
                        size_t first, const netcentral_result *part) {
    const nci_column *from = nci_result_find(part, column->name);
    assert(from && from->type == column->type);
    if (!nci_holds_pointers(column->type)) {
        memcpy((uint64_t *)column->own_view + first, from->view, part->rows * sizeof(uint64_t));
        return;
    }
    /* Rows that share a cell, as those of a class do, mostly share its copy. */
    struct {
        const char *cell, *copy;
    } recent[251] = {0}, *slot;
    for (size_t row = 0; row < part->rows; row++) {
        const char *cell = ((const char *const *)from->view)[row];
        slot = &recent[(uintptr_t)cell % NCI_LENGTH(recent)];
        if (slot->cell != cell)
            slot->copy = copy_cell(ctx, to, column->type, slot->cell = cell);
        ((const char **)column->own_view)[first + row] = slot->copy;
    }
}

/* An unfinished table with the columns and scalars of `like`, and the rows of the parts. */
static netcentral_result *join(netcentral_context *ctx, const netcentral_result *like,
                               netcentral_result *const *parts, size_t count) {
    size_t rows = 0;
    for (size_t p = 0; p < count; p++)
        rows += parts[p]->rows;
    netcentral_result *made = nci_result_new(ctx, rows);
    for (size_t i = 0; i < like->column_count; i++) {
        const nci_column *column =
            nci_result_add_column(ctx, made, like->columns[i].name, like->columns[i].type, NULL);
        for (size_t p = 0, first = 0; column && p < count; first += parts[p++]->rows)
            copy_values(ctx, made, column, first, parts[p]);
    }
    copy_scalars(ctx, made, like);
    if (made)
        made->graph = netcentral_graph_retain(like->graph);
    return made;
}

netcentral_status nci_result_join_rows(netcentral_context *ctx, netcentral_result *const *parts,
                                       size_t count, netcentral_result **joined) {
    assert(count > 0);
    if (count > 1)
        return nci_result_finish(join(ctx, parts[count - 1], parts, count), joined);
    *joined = netcentral_result_retain(parts[0]);
    return NETCENTRAL_OK;
}

netcentral_status nci_result_join_scalars(netcentral_context *ctx, const netcentral_result *table,
                                          const netcentral_result *more,
                                          netcentral_result **joined) {
    netcentral_result *made = join(ctx, table, NULL, 0);
    copy_scalars(ctx, made, more);
    return nci_result_finish(made, joined);
}
