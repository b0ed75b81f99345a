/* Classes that may not be what they seem: marks for none, look-alikes, and lists of several. They
 * stay as written unless an option says otherwise. */
#include "formats/tables/label_entries.h"

#include "base/lookalike.h"
#include "base/memory.h"
#include "formats/tables/roles.h"

/* The distinct plain spellings of some classes. Zeroed, it is empty. */
typedef struct plain_classes {
    nci_texts texts;
    nci_text_index index;
    uint32_t *places; /* by class */
    nci_spelling spelling;
} plain_classes;

static netcentral_status spell_classes(netcentral_context *ctx, const nci_texts *classes,
                                       plain_classes *plain) {
    if (!(plain->places = NCI_NEW(ctx, uint32_t, classes->count)))
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < classes->count; i++) {
        nci_span name = nci_text_at(classes, i);
        NCI_TRY(nci_spell_plainly(ctx, name.text, name.length, &plain->spelling));
        NCI_TRY(nci_texts_intern(ctx, &plain->texts, &plain->index, plain->spelling.text,
                                 plain->spelling.length, &plain->places[i]));
    }
    return NETCENTRAL_OK;
}

static void free_plain_classes(plain_classes *plain) {
    nci_texts_free(&plain->texts);
    nci_text_index_free(&plain->index);
    nci_free(plain->places);
    nci_spelling_free(&plain->spelling);
}

/* Names the first class from `start` on that looks like an earlier one, which is below `before`. */
static void notice_lookalikes(netcentral_context *ctx, const char *place, const nci_texts *classes,
                              const plain_classes *plain, size_t start, size_t before) {
    for (size_t later = start, distinct = 0, i = 0; later < classes->count; later++) {
        for (; i < later; i++)
            distinct = NCI_MAX(distinct, (size_t)plain->places[i] + 1);
        if (plain->places[later] >= distinct)
            continue;
        size_t earlier = 0;
        while (plain->places[earlier] != plain->places[later])
            earlier++;
        if (earlier >= before)
            continue;
        nci_notice(ctx,
                   "%s: \"%.*s\" and \"%.*s\" are two classes, but differ only in Unicode form, "
                   "spaces or a zero fraction; `merge_lookalikes` makes them one",
                   place, NCI_SHOW(nci_text_at(classes, earlier)),
                   NCI_SHOW(nci_text_at(classes, later)));
        return;
    }
}

/* Whether it is the text, or one of the parts that commas divide that into. */
static bool is_listed(const char *list, bool whole, nci_span name) {
    for (size_t length;; list += length + 1) {
        length = whole ? strlen(list) : strcspn(list, ",");
        if (nci_span_equals((nci_span){list, length}, name))
            return true;
        if (!list[length])
            return false;
    }
}

static bool is_class(const nci_label_entries *entries, nci_span name) {
    return nci_text_index_find(&entries->class_index, &entries->classes, name.text, name.length) !=
           NCI_NONE;
}

/* Such as "a|b", "a;b" and "[1, 2]". A comma alone is common in names, so "a,b" needs a class a. */
static bool is_several(const nci_label_entries *entries, nci_span name) {
    const char *comma = memchr(name.text, ',', name.length);
    return (name.length > 2 && (memchr(name.text + 1, '|', name.length - 2) ||
                                memchr(name.text + 1, ';', name.length - 2))) ||
           (comma && (strchr("[{", name.text[0]) ||
                      is_class(entries, (nci_span){name.text, (size_t)(comma - name.text)})));
}

static void settle(netcentral_context *ctx, nci_labels_reading *reading, plain_classes *plain,
                   bool *dropped) {
    nci_label_entries *entries = &reading->entries;
    const char *none = reading->config.missing_class, *place = reading->input->origin.name;
    bool whole = none && is_class(entries, nci_span_of(none)), several = false;
    for (size_t i = 0; i < entries->classes.count; i++) {
        nci_span name = nci_text_at(&entries->classes, i);
        nci_span spelled = nci_text_at(&plain->texts, plain->places[i]);
        dropped[i] = none && (is_listed(none, whole, name) || is_listed(none, whole, spelled));
        if (dropped[i])
            continue;
        if (nci_is_missing_mark(spelled) ||
            nci_span_is(spelled, "-1|-99|-999|unknown|unk|unlabeled|unlabelled|undefined"))
            nci_notice(ctx,
                       "%s: \"%.*s\" counts as a class; if it marks nodes without one, give it "
                       "as `missing_class`",
                       place, NCI_SHOW(name));
        if (!several && (several = is_several(entries, name)))
            nci_notice(ctx, "%s: \"%.*s\" counts as one class; " NCI_ONE_CLASS, place,
                       NCI_SHOW(name));
    }
    bool merges = reading->config.merge_lookalikes;
    for (size_t i = 0; i < entries->count; i++) {
        uint32_t *class = &entries->items[i].class;
        *class = dropped[*class] ? NCI_NONE : merges ? plain->places[*class] : *class;
    }
    if (!merges) {
        notice_lookalikes(ctx, place, &entries->classes, plain, 0, SIZE_MAX);
        return;
    }
    nci_texts_free(&entries->classes);
    nci_text_index_free(&entries->class_index);
    entries->classes = plain->texts;
    entries->class_index = plain->index;
    plain->texts = (nci_texts){0};
    plain->index = (nci_text_index){0};
}

netcentral_status nci_labels_settle_classes(netcentral_context *ctx, nci_labels_reading *reading) {
    plain_classes plain = {0};
    bool *dropped = NCI_NEW(ctx, bool, reading->entries.classes.count);
    netcentral_status status =
        dropped ? spell_classes(ctx, &reading->entries.classes, &plain) : NETCENTRAL_ERROR_MEMORY;
    if (status == NETCENTRAL_OK)
        settle(ctx, reading, &plain, dropped);
    free_plain_classes(&plain);
    nci_free(dropped);
    return status;
}

static netcentral_status add_classes(netcentral_context *ctx, const netcentral_result *labels,
                                     nci_label_entries *all) {
    const char *const *classes = netcentral_result_texts(labels, "class");
    for (size_t i = 0; i < netcentral_result_rows(labels); i++)
        NCI_TRY(nci_texts_intern(ctx, &all->classes, &all->class_index, classes[i],
                                 strlen(classes[i]), &(uint32_t){0}));
    return NETCENTRAL_OK;
}

netcentral_status nci_compare_class_spellings(netcentral_context *ctx, const netcentral_result *a,
                                              const netcentral_result *b) {
    nci_label_entries all = {0};
    plain_classes plain = {0};
    netcentral_status status = add_classes(ctx, a, &all);
    size_t of_a = all.classes.count;
    status = status ? status : add_classes(ctx, b, &all);
    status = status ? status : spell_classes(ctx, &all.classes, &plain);
    if (status == NETCENTRAL_OK)
        notice_lookalikes(ctx, "the labels and the truth", &all.classes, &plain, of_a, of_a);
    free_plain_classes(&plain);
    nci_label_entries_free(&all);
    return status;
}
