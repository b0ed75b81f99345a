/* Merges sorted results on rank 0, which never holds more than a batch from each rank. In a round
 * every rank names the last row of its next batch. No row that is left can come before the earliest
 * of those, so all rows up to it are sent. */
#include "numeric/distributed/collectives.h"

#include "base/memory.h"
#include "table/ranking.h"
#include "table/result.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BATCH_ROWS = 1 << 14 };

typedef struct column {
    const char *name;
    int32_t type;
    const void *values;
} column;

typedef struct merger {
    const netcentral_cluster *cluster;
    const netcentral_result *result;
    const uint64_t *nodes;
    const double *scores; /* or NULL */
    column *columns;
    size_t column_count, rows, sent;

    /* A packed row is its key, then its cells: 8 bytes, or a flag and the text if there is one. A
     * list is a flag, and if there is one its items as texts, up to a missing one. */
    char *packed;
    size_t size, capacity;
    uint64_t *starts;
} merger;

static column column_of(const netcentral_result *result, const char *name) {
    int32_t type = netcentral_result_type(result, name);
    if (nci_holds_pointers(type))
        return (column){name, type, (const void *)netcentral_result_texts(result, name)};
    if (type == NETCENTRAL_TYPE_REAL)
        return (column){name, type, netcentral_result_reals(result, name)};
    return (column){name, type, netcentral_result_integers(result, name)};
}

static nci_ranked key_of(const merger *m, size_t row) {
    return (nci_ranked){m->scores ? m->scores[row] : 0, m->nodes[row]};
}

/* `last` tells that no rank has more than a batch left, and then there is no cutoff. */
static netcentral_status find_cutoff(netcentral_context *ctx, const merger *m, nci_ranked *cutoff,
                                     bool *last) {
    bool more = m->rows - m->sent > BATCH_ROWS;
    nci_ranked key = more ? key_of(m, m->sent + BATCH_ROWS - 1) : (nci_ranked){0};
    double *all, own[] = {more, key.score, (double)key.id};
    NCI_TRY(nci_cluster_gather(ctx, m->cluster, own, 3, &all));
    *last = true;
    for (size_t r = 0; r < m->cluster->rank_count; r++) {
        key = (nci_ranked){all[3 * r + 1], (uint64_t)all[3 * r + 2]};
        if (all[3 * r] != 0 && (*last || nci_ranks_before(key, *cutoff)))
            *cutoff = key, *last = false;
    }
    nci_free(all);
    return NETCENTRAL_OK;
}

static netcentral_status put(netcentral_context *ctx, merger *m, const void *bytes, size_t size) {
    NCI_TRY(NCI_RESERVE(ctx, m->packed, m->capacity, m->size + size));
    memcpy(m->packed + m->size, bytes, size);
    m->size += size;
    return NETCENTRAL_OK;
}

static netcentral_status put_text(netcentral_context *ctx, merger *m, const char *text) {
    NCI_TRY(put(ctx, m, &(char){text ? 1 : 0}, 1));
    return text ? put(ctx, m, text, strlen(text) + 1) : NETCENTRAL_OK;
}

static netcentral_status put_list(netcentral_context *ctx, merger *m, const char *cell) {
    NCI_TRY(put(ctx, m, &(char){cell ? 1 : 0}, 1));
    for (size_t i = 0, length = nci_list_length(cell); cell && i <= length; i++)
        NCI_TRY(put_text(ctx, m, nci_list_items(cell)[i]));
    return NETCENTRAL_OK;
}

static netcentral_status pack_row(netcentral_context *ctx, merger *m, size_t row) {
    nci_ranked key = key_of(m, row);
    if (isnan(key.score) || (row > 0 && !nci_ranks_before(key_of(m, row - 1), key)))
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT, "row %zu is out of order", row);
    NCI_TRY(put(ctx, m, &key, sizeof key));
    for (const column *c = m->columns; c < m->columns + m->column_count; c++) {
        if (!nci_holds_pointers(c->type)) {
            NCI_TRY(put(ctx, m, (const char *)c->values + 8 * row, 8));
            continue;
        }
        const char *text = ((const char *const *)c->values)[row];
        NCI_TRY((c->type == NETCENTRAL_TYPE_LIST ? put_list : put_text)(ctx, m, text));
    }
    return NETCENTRAL_OK;
}

static const char *skip_cell(const column *c, const char *cell) {
    if (c->type == NETCENTRAL_TYPE_LIST && *cell)
        for (cell++; *cell;)
            cell += strlen(cell) + 1;
    return cell + (!nci_holds_pointers(c->type) ? 8 : *cell ? strlen(cell) + 1 : 1);
}

typedef struct received_row {
    nci_ranked key;
    const char *cell; /* the next to unpack */
} received_row;

static int compare_rows(const void *left, const void *right) {
    const received_row *a = left, *b = right;
    return nci_ranks_before(b->key, a->key) - nci_ranks_before(a->key, b->key);
}

static const char *unpack_list(netcentral_context *ctx, const char *first,
                               netcentral_result *batch) {
    size_t count = 0;
    for (const char *item = first; *item; item += strlen(item) + 1)
        count++;
    const char **items = nci_result_begin_list(ctx, batch, count);
    for (size_t i = 0; items && i < count; i++, first += strlen(first) + 1)
        items[i] = nci_result_keep_text(ctx, batch, first + 1);
    return nci_result_end_list(ctx, batch, items);
}

static void unpack_column(netcentral_context *ctx, const column *c, received_row *rows,
                          size_t count, netcentral_result *batch) {
    void *values =
        c->type == NETCENTRAL_TYPE_TEXT   ? (void *)nci_result_add_texts(ctx, batch, c->name)
        : c->type == NETCENTRAL_TYPE_LIST ? (void *)nci_result_add_lists(ctx, batch, c->name)
        : c->type == NETCENTRAL_TYPE_REAL ? (void *)nci_result_add_reals(ctx, batch, c->name)
        : c->type == NETCENTRAL_TYPE_NODE ? (void *)nci_result_add_nodes(ctx, batch, c->name)
                                          : (void *)nci_result_add_integers(ctx, batch, c->name);
    for (size_t i = 0; values && i < count; i++) {
        if (!nci_holds_pointers(c->type))
            memcpy((char *)values + 8 * i, rows[i].cell, 8);
        else if (*rows[i].cell && c->type == NETCENTRAL_TYPE_LIST)
            ((const char **)values)[i] = unpack_list(ctx, rows[i].cell + 1, batch);
        else if (*rows[i].cell)
            ((const char **)values)[i] = nci_result_keep_text(ctx, batch, rows[i].cell + 1);
        rows[i].cell = skip_cell(c, rows[i].cell);
    }
}

static void copy_scalars(netcentral_context *ctx, const netcentral_result *from,
                         netcentral_result *to) {
    const netcentral_result *scalars = netcentral_result_summary(from);
    const char *name;
    for (size_t i = 0; (name = netcentral_result_column(scalars, i)); i++) {
        int32_t type = netcentral_result_type(scalars, name);
        if (type == NETCENTRAL_TYPE_TEXT)
            nci_result_set_text(ctx, to, name, netcentral_result_text(from, name));
        else if (type == NETCENTRAL_TYPE_REAL)
            nci_result_set_real(ctx, to, name, netcentral_result_real(from, name));
        else if (type == NETCENTRAL_TYPE_BOOLEAN)
            nci_result_set_boolean(ctx, to, name, netcentral_result_integer(from, name));
        else
            nci_result_set_integer(ctx, to, name, netcentral_result_integer(from, name));
    }
}

static netcentral_status unpack(netcentral_context *ctx, const merger *m, const char *bytes,
                                size_t size, netcentral_result **output) {
    received_row *rows = NCI_NEW_RAW(ctx, received_row, size / sizeof(nci_ranked));
    if (!rows)
        return NETCENTRAL_ERROR_MEMORY;
    size_t count = 0;
    for (const char *at = bytes; at < bytes + size; count++) {
        memcpy(&rows[count].key, at, sizeof(nci_ranked));
        rows[count].cell = at += sizeof(nci_ranked);
        for (size_t j = 0; j < m->column_count; j++)
            at = skip_cell(&m->columns[j], at);
    }
    qsort(rows, count, sizeof *rows, compare_rows);
    netcentral_result *batch = nci_result_new(ctx, count);
    for (size_t j = 0; j < m->column_count; j++)
        unpack_column(ctx, &m->columns[j], rows, count, batch);
    copy_scalars(ctx, m->result, batch);
    nci_free(rows);
    return nci_result_finish(batch, output);
}

/* Sets `batch` on rank 0 only. */
static netcentral_status run_round(netcentral_context *ctx, merger *m, netcentral_result **batch,
                                   bool *last) {
    size_t ranks = m->cluster->rank_count;
    nci_ranked cutoff = {0};
    NCI_TRY(find_cutoff(ctx, m, &cutoff, last));
    m->size = 0;
    NCI_TRY(NCI_RESERVE(ctx, m->packed, m->capacity, 1));
    while (m->sent < m->rows && (*last || !nci_ranks_before(cutoff, key_of(m, m->sent))))
        NCI_TRY(pack_row(ctx, m, m->sent++));
    for (size_t r = 0; r < ranks; r++)
        m->starts[r + 1] = m->size;

    void *bytes;
    uint64_t *arrived;
    netcentral_status status =
        nci_cluster_all_to_all(ctx, m->cluster, m->packed, m->starts, 1, &bytes, &arrived);
    if (status == NETCENTRAL_OK && m->cluster->rank == 0)
        status = unpack(ctx, m, bytes, arrived[ranks], batch);
    nci_free(bytes);
    nci_free(arrived);
    return status;
}

static netcentral_status merge(netcentral_context *ctx, merger *m, netcentral_rows_fn receive,
                               void *user) {
    for (size_t j = 0; j < m->column_count; j++)
        m->columns[j] = column_of(m->result, netcentral_result_column(m->result, j));
    for (bool last = false; !last;) {
        netcentral_result *batch = NULL;
        NCI_TRY(run_round(ctx, m, &batch, &last));
        if (batch)
            NCI_TRY(receive(user, batch));
    }
    return NETCENTRAL_OK;
}

netcentral_status netcentral_cluster_collect(netcentral_context *ctx,
                                             const netcentral_cluster *cluster,
                                             const netcentral_result *result, const char *falling,
                                             netcentral_rows_fn receive, void *user) {
    NCI_REQUIRE(ctx, cluster && result && receive);
    NCI_TRY(nci_cluster_check(ctx, cluster));
    merger m = {cluster, result, netcentral_result_integers(result, "node"),
                netcentral_result_reals(result, falling), .rows = netcentral_result_rows(result)};
    if (!m.nodes || (falling && !m.scores))
        return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND, "the result has no column %s to merge by",
                        m.nodes ? falling : "node");
    while (netcentral_result_column(result, m.column_count))
        m.column_count++;
    m.columns = NCI_NEW_RAW(ctx, column, m.column_count);
    m.starts = NCI_NEW(ctx, uint64_t, cluster->rank_count + 1);
    netcentral_status status =
        m.columns && m.starts ? merge(ctx, &m, receive, user) : NETCENTRAL_ERROR_MEMORY;
    nci_free(m.columns);
    nci_free(m.starts);
    nci_free(m.packed);
    return status;
}
