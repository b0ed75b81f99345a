#include "table/attribute.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/order.h"

#include <netcentral/result.h>

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

void nci_attribute_free(nci_attribute *attribute) {
    nci_free(attribute->key);
    nci_texts_free(&attribute->values);
    nci_free(attribute->rows);
    *attribute = (nci_attribute){0};
}

void nci_attributes_free(nci_attribute *attributes, size_t count) {
    for (size_t i = 0; i < count; i++)
        nci_attribute_free(&attributes[i]);
    nci_free(attributes);
}

/* The position of the row's pair, else of the default, else the number of pairs. */
static size_t position_of(const nci_attribute *attribute, uint32_t row) {
    const uint32_t *rows = attribute->rows;
    size_t count = attribute->values.count, low;
    if (!rows)
        return row;
    NCI_LOWER_BOUND(low, 0, count, rows[low] < row);
    if (low == count || rows[low] == row)
        return low;
    return rows[count - 1] == NCI_NONE ? count - 1 : count;
}

const char *nci_attribute_get(const nci_attribute *attribute, uint32_t row, size_t *length) {
    size_t position = position_of(attribute, row);
    *length = 0;
    return position < attribute->values.count ? nci_texts_get(&attribute->values, position, length)
                                              : "";
}

/* Text that a number would not give back, such as "007" or a 20-digit id, stays text. */
static int32_t type_of_value(const char *text, size_t length) {
    static const char *const booleans[] = {"true", "false", "True", "False"};
    size_t sign = text[0] == '-', count = length - sign, whole = 0;
    const char *digits = text + sign;
    uint64_t integer;
    double real;
    if (nci_parse_plain_integer(digits, count, &integer))
        return integer <= INT64_MAX ? NETCENTRAL_TYPE_SIGNED : NETCENTRAL_TYPE_TEXT;
    while (whole < count && digits[whole] >= '0' && digits[whole] <= '9')
        whole++;
    bool plain = whole > 0 && whole < count && (whole == 1 || digits[0] != '0');
    if (plain && nci_parse_real(text, length, &real) && isfinite(real))
        return NETCENTRAL_TYPE_REAL;
    for (size_t i = 0; i < NCI_LENGTH(booleans); i++)
        if (length == strlen(booleans[i]) && memcmp(text, booleans[i], length) == 0)
            return NETCENTRAL_TYPE_BOOLEAN;
    return NETCENTRAL_TYPE_TEXT;
}

static bool is_number(int32_t type) {
    return type == NETCENTRAL_TYPE_SIGNED || type == NETCENTRAL_TYPE_REAL;
}

int32_t nci_attribute_type(const nci_attribute *attribute) {
    int32_t type = strcmp(attribute->key, "label") ? NETCENTRAL_TYPE_NONE : NETCENTRAL_TYPE_TEXT;
    for (size_t i = 0, length; i < attribute->values.count && type != NETCENTRAL_TYPE_TEXT; i++) {
        const char *text = nci_texts_get(&attribute->values, i, &length);
        int32_t own = length > 0 ? type_of_value(text, length) : type;
        if (type == NETCENTRAL_TYPE_NONE)
            type = own;
        else if (own != type)
            type = is_number(type) && is_number(own) ? NETCENTRAL_TYPE_REAL : NETCENTRAL_TYPE_TEXT;
    }
    return type == NETCENTRAL_TYPE_NONE ? NETCENTRAL_TYPE_SIGNED : type;
}

bool nci_attributes_are_dense(const nci_attribute *attributes, size_t count, uint64_t row_count) {
    enum { SMALL = 1 << 20, BYTES_PER_ROW = 256, GROWTH = 16, END = sizeof(uint64_t) };
    double given = 0, dense = 0;
    for (const nci_attribute *attribute = attributes; count-- > 0; attribute++) {
        uint64_t unlisted = row_count;
        dense += (double)row_count * END;
        for (size_t i = 0, length; i < attribute->values.count; i++) {
            nci_texts_get(&attribute->values, i, &length);
            given += length > 0 ? (double)length + END : 0;
            bool is_default = nci_attribute_row(attribute, i) == NCI_NONE;
            dense += (double)length * (is_default ? (double)unlisted : 1);
            unlisted -= !is_default;
        }
    }
    return dense <= SMALL + (double)row_count * BYTES_PER_ROW + given * GROWTH;
}

netcentral_status nci_key_index_build(netcentral_context *ctx, const nci_attribute *attributes,
                                      size_t count, nci_key_index *keys) {
    for (uint32_t i = 0; i < count; i++) {
        NCI_TRY(nci_texts_append(ctx, &keys->texts, attributes[i].key, strlen(attributes[i].key)));
        NCI_TRY(nci_text_index_add(ctx, &keys->index, &keys->texts, i));
    }
    return NETCENTRAL_OK;
}

void nci_key_index_free(nci_key_index *keys) {
    nci_texts_free(&keys->texts);
    nci_text_index_free(&keys->index);
}

netcentral_status nci_attribute_draft_add(netcentral_context *ctx, nci_attribute_draft *draft,
                                          uint32_t row, const char *value, size_t length) {
    size_t count = draft->values.count;
    if (count == UINT32_MAX)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "an attribute is given more than %" PRIu32 " values", UINT32_MAX);
    NCI_TRY(NCI_RESERVE(ctx, draft->rows, draft->capacity, count + 1));
    draft->rows[count] = row;
    return nci_texts_append(ctx, &draft->values, value, length);
}

void nci_attribute_draft_free(nci_attribute_draft *draft) {
    nci_texts_free(&draft->values);
    nci_free(draft->rows);
    *draft = (nci_attribute_draft){0};
}

static netcentral_status make_dense(netcentral_context *ctx, const nci_attribute_draft *draft,
                                    uint64_t row_count, nci_attribute *attribute) {
    uint32_t *positions = NCI_NEW(ctx, uint32_t, row_count); /* plus 1, or 0 */
    if (!positions)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < draft->values.count; i++)
        positions[draft->rows[i]] = (uint32_t)i + 1;
    netcentral_status status = NETCENTRAL_OK;
    for (size_t v = 0; v < row_count && status == NETCENTRAL_OK; v++) {
        size_t length = 0;
        const char *value =
            positions[v] ? nci_texts_get(&draft->values, positions[v] - 1, &length) : "";
        status = nci_texts_append(ctx, &attribute->values, value, length);
    }
    nci_free(positions);
    return status;
}

static netcentral_status make_pairs(netcentral_context *ctx, const nci_attribute_draft *draft,
                                    nci_attribute *attribute) {
    size_t count = draft->values.count;
    uint32_t *rows = NCI_NEW_RAW(ctx, uint32_t, count);
    attribute->rows = rows;
    uint64_t *order = rows ? NCI_NEW_RAW(ctx, uint64_t, count) : NULL; /* row above position */
    if (!order)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        order[i] = (uint64_t)draft->rows[i] << 32 | i;
    qsort(order, count, sizeof *order, nci_compare_integers);
    netcentral_status status = NETCENTRAL_OK;
    for (size_t i = 0, length; i < count && status == NETCENTRAL_OK; i++) {
        if (i + 1 < count && order[i + 1] >> 32 == order[i] >> 32)
            continue;
        const char *value = nci_texts_get(&draft->values, (uint32_t)order[i], &length);
        rows[attribute->values.count] = (uint32_t)(order[i] >> 32);
        status = nci_texts_append(ctx, &attribute->values, value, length);
    }
    nci_free(order);
    return status;
}

netcentral_status nci_attribute_draft_finish(netcentral_context *ctx, nci_attribute_draft *draft,
                                             uint64_t row_count, nci_attribute *attribute) {
    assert(row_count <= NCI_NONE && attribute->values.count == 0);
    bool dense = draft->values.count >= row_count / 2;
    for (size_t i = 0; dense && i < draft->values.count; i++)
        dense = draft->rows[i] != NCI_NONE;
    netcentral_status status =
        dense ? make_dense(ctx, draft, row_count, attribute) : make_pairs(ctx, draft, attribute);
    nci_attribute_draft_free(draft);
    return status;
}

netcentral_status nci_attribute_drafts_add(netcentral_context *ctx, nci_attribute_drafts *drafts,
                                           const char *key, uint32_t row, const char *value,
                                           size_t length) {
    nci_key_index *keys = &drafts->keys;
    uint32_t index;
    NCI_TRY(NCI_RESERVE_ZERO(ctx, drafts->items, drafts->capacity, keys->texts.count + 1));
    NCI_TRY(nci_texts_intern(ctx, &keys->texts, &keys->index, key, strlen(key), &index));
    return nci_attribute_draft_add(ctx, &drafts->items[index], row, value, length);
}

netcentral_status nci_attribute_drafts_finish(netcentral_context *ctx, nci_attribute_drafts *drafts,
                                              uint64_t row_count, nci_attribute **attributes,
                                              size_t *count) {
    const nci_texts *keys = &drafts->keys.texts;
    if (keys->count > 0 && !(*attributes = NCI_NEW(ctx, nci_attribute, keys->count)))
        return NETCENTRAL_ERROR_MEMORY;
    *count = keys->count;
    for (size_t i = 0, length; i < keys->count; i++) {
        const char *key = nci_texts_get(keys, i, &length);
        if (!((*attributes)[i].key = nci_copy_text(ctx, key, length)))
            return NETCENTRAL_ERROR_MEMORY;
        NCI_TRY(nci_attribute_draft_finish(ctx, &drafts->items[i], row_count, &(*attributes)[i]));
    }
    return NETCENTRAL_OK;
}

void nci_attribute_drafts_free(nci_attribute_drafts *drafts) {
    for (size_t i = 0; i < drafts->keys.texts.count; i++)
        nci_attribute_draft_free(&drafts->items[i]);
    nci_free(drafts->items);
    nci_key_index_free(&drafts->keys);
    *drafts = (nci_attribute_drafts){0};
}
