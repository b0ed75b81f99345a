/* Finds the classes among the columns of a table of features. A model would lean on such a column,
 * and be sure of itself where the column is empty. */
#include "table/features.h"

#include "base/number.h"
#include "base/options.h"
#include "base/order.h"
#include "table/result.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int compare_indices(const void *a, const void *b) {
    return NCI_COMPARE(*(const uint32_t *)a, *(const uint32_t *)b);
}

static float value_at(const nci_feature_matrix *matrix, size_t row, uint32_t column) {
    if (!matrix->offsets)
        return matrix->values[row * matrix->columns + column];
    uint64_t first = matrix->offsets[row];
    const uint32_t *found =
        bsearch(&column, matrix->indices + first, matrix->offsets[row + 1] - first, sizeof column,
                compare_indices);
    return found ? matrix->values[found - matrix->indices] : 0;
}

static bool has_class(const netcentral_features *features, size_t source, size_t row,
                      const char *class) {
    const nci_feature_schema *schema = &features->schema;
    size_t length = strlen(class);
    if (source >= schema->numbers) {
        const nci_category *category = &schema->categories[source - schema->numbers];
        uint32_t level = nci_text_index_find(&category->index, &category->levels, class, length);
        return level != NCI_NONE && value_at(&features->matrix, row, category->first + level) == 1;
    }
    double number;
    if (!nci_parse_real(class, length, &number))
        number = nci_is_among("true|True|TRUE", class)      ? 1
                 : nci_is_among("false|False|FALSE", class) ? 0
                                                            : NAN;
    number -= schema->shifts ? schema->shifts[source] : 0;
    return fabs(value_at(&features->matrix, row, (uint32_t)source) - number) <= fabs(number) * 1e-7;
}

/* How many labels a column repeats; 0 unless that is all those that have features. */
static size_t count_repeated(const netcentral_features *features, size_t source,
                             const netcentral_result *labels) {
    const uint64_t *nodes = netcentral_result_integers(labels, "node");
    const char *const *classes = netcentral_result_texts(labels, "class");
    size_t count = 0;
    for (size_t i = 0; i < labels->rows; i++) {
        if (features->matrix.given && !features->matrix.given[nodes[i]])
            continue;
        if (!has_class(features, source, (size_t)nodes[i], classes[i]))
            return 0;
        count++;
    }
    return count;
}

typedef struct range {
    uint32_t first, count;
} range;

static range columns_of(const nci_feature_schema *schema, size_t source) {
    if (source < schema->numbers)
        return (range){(uint32_t)source, 1};
    const nci_category *category = &schema->categories[source - schema->numbers];
    return (range){category->first, (uint32_t)category->levels.count};
}

static size_t count_filled(const netcentral_features *features, size_t source) {
    const nci_feature_matrix *matrix = &features->matrix;
    range columns = columns_of(&features->schema, source);
    size_t count = 0;
    for (size_t row = 0; row < matrix->rows; row++) {
        if (matrix->given && !matrix->given[row])
            continue;
        if (source < features->schema.numbers)
            count += !isnan(value_at(matrix, row, columns.first));
        else if (matrix->offsets)
            for (uint64_t at = matrix->offsets[row]; at < matrix->offsets[row + 1]; at++)
                count += matrix->indices[at] - columns.first < columns.count;
        else
            for (uint32_t c = 0; c < columns.count; c++)
                count += value_at(matrix, row, columns.first + c) == 1;
    }
    return count;
}

/* In place, so the matrix keeps its layout. */
static void remove_columns(nci_feature_matrix *matrix, range gone) {
    uint64_t *offsets = (uint64_t *)matrix->offsets, from = 0, to = 0;
    uint32_t *indices = (uint32_t *)matrix->indices;
    float *values = (float *)matrix->values;
    for (size_t row = 0; row < matrix->rows; row++) {
        uint64_t begin = from, end = offsets ? offsets[row + 1] : from + matrix->columns;
        for (; from < end; from++) {
            uint32_t column = offsets ? indices[from] : (uint32_t)(from - begin);
            if (column - gone.first < gone.count)
                continue;
            if (offsets)
                indices[to] = column < gone.first ? column : column - gone.count;
            values[to++] = values[from];
        }
        if (offsets)
            offsets[row + 1] = to;
    }
    matrix->columns -= gone.count;
}

netcentral_status nci_features_drop_classes(netcentral_context *ctx, netcentral_features *features,
                                            const netcentral_result *labels, bool same_source) {
    enum { BEYOND_CHANCE = 30 };
    nci_feature_schema *schema = &features->schema;
    uint32_t had = features->matrix.columns;
    size_t rows = features->matrix.rows - features->rows_without;
    /* From the last, so that the columns that are still to be looked at keep their places. */
    for (size_t source = schema->names.count ? schema->numbers + schema->category_count : 0;
         source-- > 0;) {
        bool is_number = source < schema->numbers;
        if (!is_number && schema->categories[source - schema->numbers].chosen)
            continue;
        size_t repeated = count_repeated(features, source, labels), length;
        if (repeated < 2)
            continue;
        const char *name = nci_texts_get(&schema->names, source, &length);
        if (same_source || 2 * (count_filled(features, source) - repeated) < rows - repeated) {
            nci_notice(ctx, "the feature \"%.*s\" is left out, as it holds the given classes",
                       (int)length, name);
            remove_columns(&features->matrix, columns_of(schema, source));
        } else if (!is_number || repeated >= BEYOND_CHANCE) {
            nci_notice(ctx,
                       "warning: the feature \"%.*s\" equals the class of every labelled node; if "
                       "it is the answer, name it in `feature_ignore`",
                       (int)length, name);
        }
    }
    if (features->matrix.columns == had)
        return NETCENTRAL_OK;
    nci_feature_schema_free(schema);
    schema->numbers = features->matrix.columns;
    return schema->numbers ? NETCENTRAL_OK
                           : nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                                      "the features hold nothing but the given classes");
}
