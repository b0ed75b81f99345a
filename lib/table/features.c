/* The features handle, and one's row in the columns of another. */
#include "table/features.h"

#include "base/memory.h"
#include "table/result.h"

#include <float.h>
#include <math.h>
#include <string.h>

void nci_feature_schema_free(nci_feature_schema *schema) {
    for (size_t i = 0; i < schema->category_count; i++) {
        nci_texts_free(&schema->categories[i].levels);
        nci_text_index_free(&schema->categories[i].index);
    }
    nci_free(schema->categories);
    nci_texts_free(&schema->names);
    nci_text_index_free(&schema->index);
    nci_free(schema->shifts);
    *schema = (nci_feature_schema){0};
}

netcentral_features *netcentral_features_retain(netcentral_features *features) {
    if (features)
        atomic_fetch_add(&features->references, 1);
    return features;
}

void netcentral_features_free(netcentral_features *features) {
    if (!features || atomic_fetch_sub(&features->references, 1) != 1)
        return;
    nci_free(features->matrix.offsets);
    nci_free(features->matrix.indices);
    nci_free(features->matrix.values);
    nci_free(features->matrix.given);
    nci_feature_schema_free(&features->schema);
    netcentral_graph_free(features->graph);
    nci_free(features);
}

netcentral_graph *netcentral_features_graph(const netcentral_features *features) {
    return features ? features->graph : NULL;
}

netcentral_status netcentral_features_info(netcentral_context *ctx,
                                           const netcentral_features *features,
                                           netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, features && result);
    netcentral_result *made = nci_result_new(ctx, 0);
    nci_result_set_integer(ctx, made, "rows", features->matrix.rows);
    nci_result_set_integer(ctx, made, "features", features->matrix.columns);
    nci_result_set_integer(ctx, made, "nonzeros", features->nonzeros);
    nci_result_set_boolean(ctx, made, "sparse", features->matrix.offsets != NULL);
    nci_result_set_integer(ctx, made, "added_nodes", features->added_nodes);
    nci_result_set_integer(ctx, made, "nodes_without_features", features->rows_without);
    return nci_result_finish(made, result);
}

static void expand_row(const nci_feature_matrix *matrix, size_t row, float *values) {
    bool given = !matrix->given || matrix->given[row];
    for (size_t c = 0; c < matrix->columns; c++)
        values[c] = !given ? NAN : matrix->offsets ? 0 : matrix->values[row * matrix->columns + c];
    if (matrix->offsets)
        for (uint64_t at = matrix->offsets[row]; at < matrix->offsets[row + 1]; at++)
            values[matrix->indices[at]] = matrix->values[at];
}

static double shift_of(const nci_feature_schema *schema, size_t column) {
    return schema->shifts && column < schema->numbers ? schema->shifts[column] : 0;
}

static void set_number(const nci_feature_schema *schema, size_t column, double number,
                       float *values) {
    double shifted = number - shift_of(schema, column);
    values[column] = isnan(shifted) ? NAN : (float)fmax(-FLT_MAX, fmin(shifted, FLT_MAX));
}

static void set_level(const nci_category *category, const char *level, size_t length,
                      float *values) {
    uint32_t found = nci_text_index_find(&category->index, &category->levels, level, length);
    if (found != NCI_NONE)
        values[category->first + found] = 1;
}

/* NULL if the row has none. */
static const char *level_of(const nci_category *category, const float *row, size_t *length) {
    for (size_t i = 0; i < category->levels.count; i++)
        if (row[category->first + i] == 1)
            return nci_texts_get(&category->levels, i, length);
    return NULL;
}

/* A few rows may show only numbers where the known ones had a category, or no number at all. */
static netcentral_status align_column(netcentral_context *ctx, const nci_feature_schema *to,
                                      const nci_feature_schema *from, size_t source,
                                      const float *row, float *values) {
    size_t name_length, length = 0;
    const char *name = nci_texts_get(&from->names, source, &name_length), *level = NULL;
    uint32_t target = nci_text_index_find(&to->index, &to->names, name, name_length);
    if (target == NCI_NONE)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "the known features have no column \"%.*s\"",
                        (int)name_length, name);
    if (target >= to->numbers + to->category_count)
        return NETCENTRAL_OK;
    double number = source < from->numbers ? row[source] + shift_of(from, source) : NAN;
    if (source >= from->numbers)
        level = level_of(&from->categories[source - from->numbers], row, &length);
    if (target < to->numbers) {
        set_number(to, target, number, values);
        return level ? nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                                "the feature \"%.*s\" is a number, but here it is \"%.*s\"",
                                (int)name_length, name, (int)length, level)
                     : NETCENTRAL_OK;
    }
    char digits[NCI_NUMBER_SIZE];
    if (!isnan(number)) {
        if (number != floor(number) || fabsf(row[source]) >= 0x1p24F)
            return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                            "the feature \"%.*s\" is a category, but here it is a number; name it "
                            "in `feature_categories`",
                            (int)name_length, name);
        length = nci_format_real(number, digits);
        level = digits;
    }
    if (level)
        set_level(&to->categories[target - to->numbers], level, length, values);
    return NETCENTRAL_OK;
}

static size_t count_sources(const nci_feature_schema *schema) {
    return schema->numbers + schema->category_count;
}

static netcentral_status align_row(netcentral_context *ctx, const netcentral_features *known,
                                   const netcentral_features *other, const float *row,
                                   float *values) {
    const nci_feature_schema *to = &known->schema, *from = &other->schema;
    bool by_name = to->names.count && from->names.count && to->headed == from->headed;
    if (!by_name && from->category_count)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "a category is matched by the name of its column, and only one of the two "
                        "sets of features has names");
    size_t wanted = by_name ? count_sources(to) : known->matrix.columns;
    if (count_sources(from) != wanted && !(by_name && to->headed))
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "the row has %zu features, and the known ones have %zu",
                        count_sources(from), wanted);
    for (size_t c = 0; c < known->matrix.columns; c++)
        values[c] = c < to->numbers ? NAN : 0;
    for (size_t c = 0; c < count_sources(from); c++) {
        if (by_name)
            NCI_TRY(align_column(ctx, to, from, c, row, values));
        else
            set_number(to, c, row[c] + shift_of(from, c), values);
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_features_align(netcentral_context *ctx, const netcentral_features *known,
                                     const netcentral_features *other, size_t row, float *values) {
    if (row >= other->matrix.rows)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                        "there is no row %zu among %zu rows of features", row, other->matrix.rows);
    float *expanded = NCI_NEW(ctx, float, other->matrix.columns);
    if (!expanded)
        return NETCENTRAL_ERROR_MEMORY;
    expand_row(&other->matrix, row, expanded);
    netcentral_status status = align_row(ctx, known, other, expanded, values);
    nci_free(expanded);
    return status;
}
