/* What the columns of a table of features turn out to be, once all rows are read. */
#include "formats/features/sources.h"

#include "base/lookalike.h"

/* *place is that of the first level that looks like this one. */
static netcentral_status intern_plainly(netcentral_context *ctx, nci_span level, nci_texts *seen,
                                        nci_text_index *index, uint32_t *place) {
    nci_spelling plain = {0};
    netcentral_status status = nci_spell_plainly(ctx, level.text, level.length, &plain);
    char key[256];
    size_t length = status ? 0 : NCI_MIN(plain.length, sizeof key);
    for (size_t i = 0; i < length; i++)
        key[i] = nci_lower(plain.text[i]);
    length -= length > 1 && key[length - 1] == '.';
    nci_spelling_free(&plain);
    return status ? status : nci_texts_intern(ctx, seen, index, key, length, place);
}

static netcentral_status mention_lookalikes(netcentral_context *ctx, const nci_feature_table *t,
                                            size_t column, const nci_texts *levels) {
    char words[NCI_COLUMN_WORDS_SIZE];
    nci_texts seen = {0};
    nci_text_index index = {0};
    netcentral_status status = NETCENTRAL_OK;
    for (uint32_t i = 0, place = 0; !status && seen.count == i && i < levels->count; i++) {
        status = intern_plainly(ctx, nci_text_at(levels, i), &seen, &index, &place);
        if (!status && place != i)
            nci_notice(ctx, "%s: in %s, \"%.*s\" and \"%.*s\" look alike but are two levels",
                       t->input.origin.name, nci_feature_column_words(t, column, words),
                       NCI_SHOW(nci_text_at(levels, place)), NCI_SHOW(nci_text_at(levels, i)));
    }
    nci_texts_free(&seen);
    nci_text_index_free(&index);
    return status;
}

/* Only all the rows show whether a column of words is a category. */
static netcentral_status review_category(netcentral_context *ctx, nci_feature_loader *loader,
                                         nci_feature_table *t, size_t column, size_t category) {
    enum { FEW = 20 };
    char words[NCI_COLUMN_WORDS_SIZE];
    nci_feature_draft *draft = &loader->draft;
    const nci_texts *levels = &draft->schema.categories[category].levels;
    size_t values = 0, numbers = 0;
    for (size_t row = 0; row < draft->levels[category].capacity; row++)
        values += draft->levels[category].codes[row] != 0;
    for (size_t i = 0; i < levels->count; i++)
        numbers += nci_is_number(nci_text_at(levels, i));
    if (numbers >= FEW && numbers > 9 * (levels->count - numbers))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s: %s has words such as \"%.*s\" among %zu different numbers; leave a "
                        "missing value empty, or name the column in `feature_categories` or "
                        "`feature_ignore`",
                        loader->name, nci_feature_column_words(t, column, words),
                        NCI_SHOW(nci_text_at(levels, 0)), numbers);
    if (!loader->graph || values < FEW || 10 * levels->count <= 9 * values)
        return mention_lookalikes(ctx, t, column, levels);
    nci_notice(ctx,
               "%s: %s is left out of the features, as it has %zu different values in %zu rows; "
               "`feature_categories` keeps it",
               loader->name, nci_feature_column_words(t, column, words), levels->count, values);
    t->roles[column] = NCI_ROLE_LEFT_OUT;
    nci_feature_draft_drop_category(draft, category);
    return NETCENTRAL_OK;
}

static netcentral_status review_categories(netcentral_context *ctx, nci_feature_loader *loader,
                                           nci_feature_table *t) {
    size_t category = loader->draft.schema.category_count;
    for (size_t column = t->width; column-- > 0;) {
        category -= nci_is_category(t->roles[column]);
        if (t->roles[column] == NCI_ROLE_CHOSEN_CATEGORY)
            loader->draft.schema.categories[category].chosen = true;
        if (t->roles[column] == NCI_ROLE_CATEGORY)
            NCI_TRY(review_category(ctx, loader, t, column, category));
    }
    return NETCENTRAL_OK;
}

static netcentral_status add_name(netcentral_context *ctx, nci_feature_loader *loader,
                                  nci_feature_table *t, size_t column, size_t place) {
    nci_feature_schema *schema = &loader->draft.schema;
    char digits[NCI_NUMBER_SIZE];
    nci_span name = nci_feature_heading(t, column);
    if (name.length == 0)
        name = (nci_span){digits, nci_format_integer(place, digits)};
    size_t had = schema->names.count;
    NCI_TRY(nci_texts_intern(ctx, &schema->names, &schema->index, name.text, name.length,
                             &(uint32_t){0}));
    if (schema->names.count > had || had >= schema->numbers + schema->category_count)
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                    "%s: two columns are called \"%.*s\"; rename column %zu, or give its number as "
                    "`feature_ignore`",
                    loader->name, NCI_SHOW(name), column + 1);
}

static netcentral_status name_columns(netcentral_context *ctx, nci_feature_loader *loader,
                                      nci_feature_table *t) {
    nci_feature_schema *schema = &loader->draft.schema;
    if (schema->numbers + schema->category_count == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s has no column to use as a feature",
                        loader->name);
    schema->headed = nci_records_header(t->input.records)->count > 0 && !t->header_is_data;
    for (int kind = 0; kind < 3; kind++) {
        for (size_t column = 0, place = 0; column < t->width; column++) {
            int own = t->roles[column] == NCI_ROLE_NUMBER ? 0
                      : nci_is_category(t->roles[column]) ? 1
                                                          : 2;
            place += own < 2;
            if (own == kind && (own < 2 || nci_feature_heading(t, column).length))
                NCI_TRY(add_name(ctx, loader, t, column, place));
        }
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_settle_feature_columns(netcentral_context *ctx, nci_feature_loader *loader,
                                             nci_feature_table *t) {
    NCI_TRY(review_categories(ctx, loader, t));
    return name_columns(ctx, loader, t);
}
