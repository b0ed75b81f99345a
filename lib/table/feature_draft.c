#include "table/feature_draft.h"

#include "base/memory.h"

#include <float.h>
#include <string.h>

void nci_feature_draft_free(nci_feature_draft *draft) {
    for (size_t i = 0; draft->levels && i < draft->schema.category_count; i++)
        nci_free(draft->levels[i].codes);
    nci_free(draft->levels);
    nci_free(draft->dense);
    nci_free(draft->entries.items);
    nci_free(draft->remainders.items);
    nci_free(draft->first_large);
    nci_feature_schema_free(&draft->schema);
    *draft = (nci_feature_draft){0};
}

static netcentral_status append(netcentral_context *ctx, nci_feature_entries *entries,
                                nci_feature_entry entry) {
    NCI_TRY(NCI_RESERVE(ctx, entries->items, entries->capacity, entries->count + 1));
    entries->items[entries->count++] = entry;
    return NETCENTRAL_OK;
}

static netcentral_status keep_remainder(netcentral_context *ctx, nci_feature_draft *draft,
                                        uint32_t row, uint32_t column, double value) {
    if (!draft->first_large && !(draft->first_large = NCI_NEW(ctx, double, draft->schema.numbers)))
        return NETCENTRAL_ERROR_MEMORY;
    double *first = &draft->first_large[column];
    if (*first == 0)
        *first = value;
    if (!(fabs(value - *first) < fabs(*first) / 1024)) {
        *first = NAN;
        return NETCENTRAL_OK;
    }
    return append(ctx, &draft->remainders,
                  (nci_feature_entry){row, column, (float)(value - (float)value)});
}

/* The surer it is that the matrix is dense, the smaller a share of its size the list may reach. */
static bool has_turned_dense(const nci_feature_draft *draft) {
    bool mostly_filled = draft->gives_zeros && draft->entries.count > draft->zeros;
    double share = !mostly_filled ? 1 : draft->fills_rows ? 1.0 / 32 : 1.0 / 3;
    return (double)draft->entries.count * sizeof(nci_feature_entry) >
           share * (double)draft->rows * draft->schema.numbers * sizeof(float);
}

static netcentral_status add_to_dense(netcentral_context *ctx, nci_feature_draft *draft,
                                      nci_feature_entry entry) {
    float *cell = &draft->dense[(size_t)entry.row * draft->schema.numbers + entry.column];
    *cell += entry.value;
    return isinf(*cell) ? nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                                   "repeats of an entry add up to more than single precision holds")
                        : NETCENTRAL_OK;
}

static netcentral_status make_dense(netcentral_context *ctx, nci_feature_draft *draft) {
    size_t width = draft->schema.numbers * sizeof(float), had = draft->dense_rows;
    float *dense = had ? nci_resize(ctx, draft->dense, draft->rows, width)
                       : nci_alloc_zero(ctx, draft->rows, width);
    if (!dense)
        return NETCENTRAL_ERROR_MEMORY;
    if (had)
        memset((char *)dense + had * width, 0, (draft->rows - had) * width);
    draft->dense = dense;
    draft->dense_rows = draft->rows;
    for (size_t i = 0; i < draft->entries.count; i++)
        NCI_TRY(add_to_dense(ctx, draft, draft->entries.items[i]));
    nci_free(draft->entries.items);
    draft->entries = (nci_feature_entries){0};
    draft->zeros = 0;
    return NETCENTRAL_OK;
}

netcentral_status nci_feature_draft_add_slowly(netcentral_context *ctx, nci_feature_draft *draft,
                                               uint32_t row, uint32_t column, double value) {
    if (isinf(value))
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "a feature must be finite or missing (NaN), and this is %g", value);
    if (fabs(value) > FLT_MAX)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "%g is too large for single precision; scale this feature down", value);
    nci_feature_entry entry = {row, column, isnan(value) ? NAN : (float)value};
    if (fabs(value) >= NCI_LARGE_FEATURE && entry.value != value)
        NCI_TRY(keep_remainder(ctx, draft, row, column, value));
    if (row < draft->dense_rows)
        return add_to_dense(ctx, draft, entry);
    NCI_TRY(append(ctx, &draft->entries, entry));
    bool is_full = draft->entries.count == draft->entries.capacity;
    return is_full && has_turned_dense(draft) ? make_dense(ctx, draft) : NETCENTRAL_OK;
}

netcentral_status nci_feature_draft_categories(netcentral_context *ctx, nci_feature_draft *draft,
                                               size_t count) {
    if (!(draft->schema.categories = NCI_NEW(ctx, nci_category, count)) ||
        !(draft->levels = NCI_NEW(ctx, nci_level_codes, count)))
        return NETCENTRAL_ERROR_MEMORY;
    draft->schema.category_count = count;
    return NETCENTRAL_OK;
}

netcentral_status nci_feature_draft_set_level(netcentral_context *ctx, nci_feature_draft *draft,
                                              uint32_t row, size_t category, const char *level,
                                              size_t length) {
    nci_category *to = &draft->schema.categories[category];
    nci_level_codes *by_row = &draft->levels[category];
    uint32_t code;
    NCI_TRY(NCI_RESERVE_ZERO(ctx, by_row->codes, by_row->capacity, draft->rows));
    NCI_TRY(nci_texts_intern(ctx, &to->levels, &to->index, level, length, &code));
    by_row->codes[row] = code + 1;
    return NETCENTRAL_OK;
}

void nci_feature_draft_drop_category(nci_feature_draft *draft, size_t category) {
    nci_category *dropped = &draft->schema.categories[category];
    nci_level_codes *codes = &draft->levels[category];
    size_t later = --draft->schema.category_count - category;
    nci_texts_free(&dropped->levels);
    nci_text_index_free(&dropped->index);
    nci_free(codes->codes);
    memmove(dropped, dropped + 1, later * sizeof *dropped);
    memmove(codes, codes + 1, later * sizeof *codes);
}
