/* Finds two nodes whose names look the same. */
#include "formats/graph/reader.h"

#include "base/memory.h"

typedef struct search {
    nci_spelling plain;
    nci_texts spellings; /* the plain ones of names that are not */
    nci_text_index index;
    uint64_t twins;
    nci_span first;
} search;

static bool may_be_odd(nci_span name) {
    bool odd = name.length > 0 && (name.text[0] == ' ' || name.text[name.length - 1] == ' ');
    for (size_t i = 1; i < name.length; i++)
        odd |= (name.text[i] & 0x80) | (name.text[i] == ' ' && name.text[i - 1] == ' ') |
               (name.text[i] == '0' && name.text[i - 1] == '.');
    return odd;
}

static netcentral_status search_side(netcentral_context *ctx, const nci_builder *builder, int side,
                                     search *s) {
    const nci_texts *names = &builder->sides[side].texts;
    nci_texts_free(&s->spellings);
    nci_text_index_free(&s->index);
    for (size_t v = 0; v < names->count; v++) {
        nci_span name = nci_text_at(names, v);
        if (!may_be_odd(name))
            continue;
        NCI_TRY(nci_spell_plainly(ctx, name.text, name.length, &s->plain));
        if (nci_span_equals(name, (nci_span){s->plain.text, s->plain.length}))
            continue;
        size_t known = s->spellings.count;
        uint32_t at;
        NCI_TRY(
            nci_texts_intern(ctx, &s->spellings, &s->index, s->plain.text, s->plain.length, &at));
        if ((at < known ||
             nci_builder_find(builder, side, s->plain.text, s->plain.length) != NCI_NONE) &&
            s->twins++ == 0)
            s->first = name;
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_reading_notice_lookalikes(netcentral_context *ctx,
                                                const nci_reading *reading) {
    search s = {0};
    netcentral_status status = search_side(ctx, &reading->builder, 0, &s);
    if (status == NETCENTRAL_OK)
        status = search_side(ctx, &reading->builder, 1, &s);
    if (status == NETCENTRAL_OK && s.twins > 0)
        nci_notice(ctx,
                   "%s: %" PRIu64 " name%s such as \"%.*s\" differ%s from another only in Unicode "
                   "form, in spaces or by \".0\"; they stay two nodes unless `merge_lookalikes` is "
                   "set",
                   nci_stream_name(reading->stream), s.twins, s.twins > 1 ? "s" : "",
                   NCI_SHOW(s.first), s.twins > 1 ? "" : "s");
    nci_spelling_free(&s.plain);
    nci_texts_free(&s.spellings);
    nci_text_index_free(&s.index);
    return status;
}
