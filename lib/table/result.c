#include "table/result.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

typedef struct result_column {
    const char *name;
    int32_t type;
    void *values;
} result_column;

struct netcentral_result {
    size_t rows;
    result_column *columns;
    size_t column_count, column_capacity;
    char **kept; /* copies of names and texts */
    size_t kept_count, kept_capacity;
    netcentral_result *summary;
    bool failed;
};

netcentral_result *nci_result_new(netcentral_context *ctx, size_t rows) {
    netcentral_result *result = NCI_NEW(ctx, netcentral_result, 1);
    if (!result)
        return NULL;
    result->rows = rows;
    result->summary = NCI_NEW(ctx, netcentral_result, 1);
    result->failed = !result->summary;
    if (result->summary)
        result->summary->rows = 1;
    return result;
}

void netcentral_result_free(netcentral_result *result) {
    if (!result)
        return;
    for (size_t i = 0; i < result->column_count; i++)
        nci_free(result->columns[i].values);
    for (size_t i = 0; i < result->kept_count; i++)
        nci_free(result->kept[i]);
    netcentral_result_free(result->summary);
    nci_free(result->columns);
    nci_free(result->kept);
    nci_free(result);
}

netcentral_status nci_result_finish(netcentral_result *result, netcentral_result **output) {
    if (!result || result->failed || result->summary->failed) {
        netcentral_result_free(result);
        return NETCENTRAL_ERROR_MEMORY;
    }
    *output = result;
    return NETCENTRAL_OK;
}

const char *nci_result_keep_text(netcentral_context *ctx, netcentral_result *result,
                                 const char *text) {
    if (!result || result->failed || !text)
        return NULL;
    char *copy = NULL;
    if (!NCI_RESERVE(ctx, result->kept, result->kept_capacity, result->kept_count + 1))
        copy = nci_copy_text(ctx, text, strlen(text));
    if (copy)
        result->kept[result->kept_count++] = copy;
    result->failed = !copy;
    return copy;
}

static result_column *find(const netcentral_result *result, const char *name) {
    for (size_t i = 0; result && name && i < result->column_count; i++)
        if (strcmp(result->columns[i].name, name) == 0)
            return &result->columns[i];
    return NULL;
}

static void *add(netcentral_context *ctx, netcentral_result *result, const char *name,
                 int32_t type) {
    const char *kept_name = nci_result_keep_text(ctx, result, name);
    if (!kept_name)
        return NULL;
    void *values = NULL;
    if (!NCI_RESERVE(ctx, result->columns, result->column_capacity, result->column_count + 1))
        values = nci_alloc_zero(ctx, result->rows, sizeof(uint64_t));
    if (values)
        result->columns[result->column_count++] = (result_column){kept_name, type, values};
    result->failed = !values;
    return values;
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

void nci_result_truncate(netcentral_result *result, size_t rows) {
    if (result && rows < result->rows)
        result->rows = rows;
}

static void set(netcentral_context *ctx, netcentral_result *result, const char *name, int32_t type,
                const void *value, size_t size) {
    if (!result || result->failed)
        return;
    result_column *old = find(result->summary, name);
    void *place = old ? old->values : add(ctx, result->summary, name, type);
    if (old)
        old->type = type;
    if (place)
        memcpy(place, value, size);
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
    const char *kept = nci_result_keep_text(ctx, result, value);
    set(ctx, result, name, NETCENTRAL_TYPE_TEXT, &kept, sizeof kept);
}

size_t netcentral_result_rows(const netcentral_result *result) {
    return result ? result->rows : 0;
}

const char *netcentral_result_column(const netcentral_result *result, size_t index) {
    return result && index < result->column_count ? result->columns[index].name : NULL;
}

int32_t netcentral_result_type(const netcentral_result *result, const char *column) {
    const result_column *found = find(result, column);
    return found ? found->type : NETCENTRAL_TYPE_NONE;
}

static const void *values_of(const netcentral_result *result, const char *name, int32_t type) {
    const result_column *found = find(result, name);
    if (!found)
        return NULL;
    bool integral = found->type != NETCENTRAL_TYPE_REAL && found->type != NETCENTRAL_TYPE_TEXT;
    return (integral ? NETCENTRAL_TYPE_INTEGER : found->type) == type ? found->values : NULL;
}

const uint64_t *netcentral_result_integers(const netcentral_result *result, const char *column) {
    return values_of(result, column, NETCENTRAL_TYPE_INTEGER);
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
