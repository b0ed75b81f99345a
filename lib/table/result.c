#include "table/result.h"

#include "base/memory.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* Texts are kept in a chain of blocks, so that none moves when more are added. */
typedef struct nci_text_block {
    struct nci_text_block *previous;
    size_t used, size;
    char bytes[];
} nci_text_block;

static netcentral_result *new_table(netcentral_context *ctx, size_t rows) {
    netcentral_result *result = NCI_NEW(ctx, netcentral_result, 1);
    if (result) {
        atomic_init(&result->references, 1);
        result->rows = rows;
    }
    return result;
}

netcentral_result *nci_result_new(netcentral_context *ctx, size_t rows) {
    netcentral_result *result = new_table(ctx, rows);
    if (!result)
        return NULL;
    result->ctx = ctx;
    result->summary = new_table(ctx, 1);
    result->failed = !result->summary;
    return result;
}

netcentral_result *netcentral_result_retain(const netcentral_result *result) {
    netcentral_result *shared = (netcentral_result *)result;
    if (shared)
        atomic_fetch_add(&shared->references, 1);
    return shared;
}

void netcentral_result_free(netcentral_result *result) {
    if (!result || atomic_fetch_sub(&result->references, 1) > 1)
        return;
    for (size_t i = 0; i < result->column_count; i++)
        nci_column_free(&result->columns[i]);
    for (nci_text_block *block = result->texts, *previous; block; block = previous) {
        previous = block->previous;
        nci_free(block);
    }
    if (result->release)
        result->release(result->lender);
    netcentral_graph_free(result->graph);
    netcentral_result_free(result->summary);
    nci_free(result->columns);
    nci_free(result);
}

netcentral_graph *netcentral_result_graph(const netcentral_result *result,
                                          netcentral_graph *graph) {
    return result && result->graph ? result->graph : graph;
}

static netcentral_status pack(netcentral_result *result) {
    if (!result || result->failed || result->summary->failed)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < result->column_count; i++)
        NCI_TRY(nci_column_pack(result->ctx, &result->columns[i], result->rows));
    result->ctx = NULL;
    return NETCENTRAL_OK;
}

netcentral_status nci_result_finish(netcentral_result *result, netcentral_result **output) {
    return nci_result_finish_if(NETCENTRAL_OK, result, output);
}

netcentral_status nci_result_finish_if(netcentral_status status, netcentral_result *result,
                                       netcentral_result **output) {
    status = status == NETCENTRAL_OK ? pack(result) : status;
    if (status == NETCENTRAL_OK)
        *output = result;
    else
        netcentral_result_free(result);
    return status;
}

char *nci_result_keep_room(netcentral_context *ctx, netcentral_result *result, size_t size) {
    enum { FIRST_BLOCK = 256, LARGEST_BLOCK = 1 << 20 };
    if (!result || result->failed)
        return NULL;
    nci_text_block *block = result->texts;
    if (!block || block->size - block->used < size) {
        size_t capacity = block ? NCI_MIN(2 * block->size, (size_t)LARGEST_BLOCK) : FIRST_BLOCK;
        capacity = NCI_MAX(capacity, size);
        block = nci_alloc(ctx, sizeof *block + capacity, 1);
        result->failed = !block;
        if (!block)
            return NULL;
        *block = (nci_text_block){result->texts, 0, capacity};
        result->texts = block;
    }
    block->used += size;
    return block->bytes + block->used - size;
}

const char *nci_result_keep_bytes(netcentral_context *ctx, netcentral_result *result,
                                  const char *bytes, size_t length) {
    char *copy = nci_result_keep_room(ctx, result, length + 1);
    if (!copy)
        return NULL;
    if (length > 0)
        memcpy(copy, bytes, length);
    copy[length] = '\0';
    return copy;
}

const char *nci_result_keep_text(netcentral_context *ctx, netcentral_result *result,
                                 const char *text) {
    return text ? nci_result_keep_bytes(ctx, result, text, strlen(text)) : NULL;
}

const nci_column *nci_result_find(const netcentral_result *result, const char *name) {
    for (size_t i = 0; result && name && i < result->column_count; i++)
        if (strcmp(result->columns[i].name, name) == 0)
            return &result->columns[i];
    return NULL;
}

nci_column *nci_result_add_column(netcentral_context *ctx, netcentral_result *result,
                                  const char *name, int32_t type, const void *view) {
    nci_column column = {.name = nci_result_keep_text(ctx, result, name), .type = type};
    if (!column.name)
        return NULL;
    if (!NCI_RESERVE(ctx, result->columns, result->column_capacity, result->column_count + 1)) {
        column.own_view = view ? NULL : nci_alloc_zero(ctx, result->rows, sizeof(uint64_t));
        column.view = view ? view : column.own_view;
    }
    result->failed = !column.view;
    if (result->failed)
        return NULL;
    result->columns[result->column_count] = column;
    return &result->columns[result->column_count++];
}

static void *add(netcentral_context *ctx, netcentral_result *result, const char *name,
                 int32_t type) {
    const nci_column *column = nci_result_add_column(ctx, result, name, type, NULL);
    return column ? column->own_view : NULL;
}

uint64_t *nci_result_add_nodes(netcentral_context *ctx, netcentral_result *result,
                               const char *name) {
    return add(ctx, result, name, NETCENTRAL_TYPE_NODE);
}

uint64_t *nci_result_add_integers(netcentral_context *ctx, netcentral_result *result,
                                  const char *name) {
    return add(ctx, result, name, NETCENTRAL_TYPE_INTEGER);
}

double *nci_result_add_reals(netcentral_context *ctx, netcentral_result *result, const char *name) {
    return add(ctx, result, name, NETCENTRAL_TYPE_REAL);
}

const char **nci_result_add_texts(netcentral_context *ctx, netcentral_result *result,
                                  const char *name) {
    return add(ctx, result, name, NETCENTRAL_TYPE_TEXT);
}

const char **nci_result_add_lists(netcentral_context *ctx, netcentral_result *result,
                                  const char *name) {
    return add(ctx, result, name, NETCENTRAL_TYPE_LIST);
}

void nci_result_truncate(netcentral_result *result, size_t rows) {
    assert(!result || result->ctx);
    if (result && rows < result->rows)
        result->rows = rows;
}

/* A scalar is packed at once, as callers set some after the result is finished. */
static void set(netcentral_context *ctx, netcentral_result *result, const char *name, int32_t type,
                const void *value, size_t size) {
    if (!result || result->failed || result->summary->failed)
        return;
    netcentral_result *summary = result->summary;
    nci_column *column = (nci_column *)nci_result_find(summary, name);
    if (!column && !(column = nci_result_add_column(ctx, summary, name, type, NULL)))
        return;
    void *view = memcpy(column->own_view, value, size);
    column->own_view = NULL;
    nci_column_free(column);
    *column = (nci_column){.name = column->name, .type = type, .view = view, .own_view = view};
    summary->failed = nci_column_pack(ctx, column, 1) != NETCENTRAL_OK;
}

void nci_result_set_integer(netcentral_context *ctx, netcentral_result *result, const char *name,
                            uint64_t value) {
    set(ctx, result, name, NETCENTRAL_TYPE_INTEGER, &value, sizeof value);
}

void nci_result_set_boolean(netcentral_context *ctx, netcentral_result *result, const char *name,
                            bool value) {
    uint64_t wide = value;
    set(ctx, result, name, NETCENTRAL_TYPE_BOOLEAN, &wide, sizeof wide);
}

void nci_result_set_real(netcentral_context *ctx, netcentral_result *result, const char *name,
                         double value) {
    set(ctx, result, name, NETCENTRAL_TYPE_REAL, &value, sizeof value);
}

void nci_result_set_text(netcentral_context *ctx, netcentral_result *result, const char *name,
                         const char *value) {
    const char *kept = nci_result_keep_text(ctx, result ? result->summary : NULL, value);
    set(ctx, result, name, NETCENTRAL_TYPE_TEXT, &kept, sizeof kept);
}

size_t netcentral_result_rows(const netcentral_result *result) {
    return result ? result->rows : 0;
}

const char *netcentral_result_column(const netcentral_result *result, size_t index) {
    return result && index < result->column_count ? result->columns[index].name : NULL;
}

int32_t netcentral_result_type(const netcentral_result *result, const char *column) {
    const nci_column *found = nci_result_find(result, column);
    return found ? found->type : NETCENTRAL_TYPE_NONE;
}

static const void *values_of(const netcentral_result *result, const char *name, int32_t type) {
    const nci_column *found = nci_result_find(result, name);
    if (!found)
        return NULL;
    bool integral = found->type == NETCENTRAL_TYPE_NODE || found->type == NETCENTRAL_TYPE_BOOLEAN;
    int32_t held = nci_holds_pointers(found->type) ? NETCENTRAL_TYPE_TEXT : found->type;
    return (integral ? NETCENTRAL_TYPE_INTEGER : held) == type ? found->view : NULL;
}

const uint64_t *netcentral_result_integers(const netcentral_result *result, const char *column) {
    return values_of(result, column, NETCENTRAL_TYPE_INTEGER);
}

const int64_t *netcentral_result_signed(const netcentral_result *result, const char *column) {
    return values_of(result, column, NETCENTRAL_TYPE_SIGNED);
}

const uint8_t *netcentral_result_validity(const netcentral_result *result, const char *column) {
    const nci_column *found = nci_result_find(result, column);
    return found ? found->buffers[NCI_VALIDITY] : NULL;
}

const double *netcentral_result_reals(const netcentral_result *result, const char *column) {
    return values_of(result, column, NETCENTRAL_TYPE_REAL);
}

const char *const *netcentral_result_texts(const netcentral_result *result, const char *column) {
    return values_of(result, column, NETCENTRAL_TYPE_TEXT);
}

const netcentral_result *netcentral_result_summary(const netcentral_result *result) {
    return result ? result->summary : NULL;
}

uint64_t netcentral_result_integer(const netcentral_result *result, const char *scalar) {
    const uint64_t *value = netcentral_result_integers(netcentral_result_summary(result), scalar);
    return value ? *value : 0;
}

double netcentral_result_real(const netcentral_result *result, const char *scalar) {
    const double *value = netcentral_result_reals(netcentral_result_summary(result), scalar);
    return value ? *value : NAN;
}

const char *netcentral_result_text(const netcentral_result *result, const char *scalar) {
    const char *const *value = netcentral_result_texts(netcentral_result_summary(result), scalar);
    return value ? *value : NULL;
}
