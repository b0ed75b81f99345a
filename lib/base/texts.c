#include "base/texts.h"

#include "base/memory.h"
#include "base/random.h"

#include <string.h>

netcentral_status nci_texts_append(netcentral_context *ctx, nci_texts *texts, const char *text,
                                   size_t length) {
    NCI_TRY(NCI_RESERVE(ctx, texts->ends, texts->capacity, texts->count + 1));
    NCI_TRY(NCI_RESERVE(ctx, texts->bytes, texts->byte_capacity, texts->byte_count + length));
    if (length)
        memcpy(texts->bytes + texts->byte_count, text, length);
    texts->byte_count += length;
    texts->ends[texts->count++] = texts->byte_count;
    return NETCENTRAL_OK;
}

void nci_texts_free(nci_texts *texts) {
    nci_free(texts->bytes);
    nci_free(texts->ends);
    *texts = (nci_texts){0};
}

uint32_t nci_text_hash(const char *text, size_t length) {
    uint64_t state = length, word;
    size_t i = 0;
    for (; i + sizeof word <= length; i += sizeof word) {
        memcpy(&word, text + i, sizeof word);
        state = nci_mix(state ^ word);
    }
    for (word = 0; i < length; i++)
        word = word << 8 | (unsigned char)text[i];
    return (uint32_t)(nci_mix(state + (word << 8)) >> 32);
}

uint32_t nci_text_index_find(const nci_text_index *index, const nci_texts *texts, const char *text,
                             size_t length) {
    if (!index->slots)
        return NCI_NONE;
    uint32_t wanted = nci_text_hash(text, length);
    size_t mask = index->slot_count - 1;
    for (size_t slot = wanted & mask; index->slots[slot]; slot = (slot + 1) & mask) {
        if (index->slots[slot] >> 32 != wanted)
            continue;
        uint32_t position = (uint32_t)index->slots[slot] - 1;
        size_t found_length;
        const char *found = nci_texts_get(texts, position, &found_length);
        if (found && found_length == length && (!length || memcmp(found, text, length) == 0))
            return position;
    }
    return NCI_NONE;
}

static void insert(uint64_t *slots, size_t slot_count, uint64_t entry) {
    size_t slot = (size_t)(entry >> 32) & (slot_count - 1);
    while (slots[slot])
        slot = (slot + 1) & (slot_count - 1);
    slots[slot] = entry;
}

netcentral_status nci_text_index_add(netcentral_context *ctx, nci_text_index *index,
                                     const nci_texts *texts, uint32_t position) {
    if (2 * (index->count + 1) > index->slot_count) {
        size_t slot_count = NCI_MAX(64, 2 * index->slot_count);
        uint64_t *slots = NCI_NEW(ctx, uint64_t, slot_count);
        if (!slots)
            return NETCENTRAL_ERROR_MEMORY;
        for (size_t slot = 0; slot < index->slot_count; slot++)
            if (index->slots[slot])
                insert(slots, slot_count, index->slots[slot]);
        nci_free(index->slots);
        index->slots = slots;
        index->slot_count = slot_count;
    }
    assert(position < texts->count && 2 * index->count < index->slot_count);
    size_t length;
    const char *text = nci_texts_get(texts, position, &length);
    insert(index->slots, index->slot_count,
           (uint64_t)nci_text_hash(text, length) << 32 | (position + 1));
    index->count++;
    return NETCENTRAL_OK;
}

void nci_text_index_free(nci_text_index *index) {
    nci_free(index->slots);
    *index = (nci_text_index){0};
}

netcentral_status nci_texts_intern(netcentral_context *ctx, nci_texts *texts, nci_text_index *index,
                                   const char *text, size_t length, uint32_t *position) {
    *position = nci_text_index_find(index, texts, text, length);
    if (*position != NCI_NONE)
        return NETCENTRAL_OK;
    if (texts->count >= NCI_NONE - 1)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED, "more than %" PRIu32 " names",
                        NCI_NONE - 1);
    *position = (uint32_t)texts->count;
    NCI_TRY(nci_texts_append(ctx, texts, text, length));
    netcentral_status status = nci_text_index_add(ctx, index, texts, *position);
    if (status != NETCENTRAL_OK) {
        texts->count--;
        texts->byte_count -= length;
    }
    return status;
}

void nci_texts_truncate(nci_texts *texts, nci_text_index *index, size_t count) {
    if (count == texts->count)
        return;
    texts->count = count;
    texts->byte_count = count ? (size_t)texts->ends[count - 1] : 0;
    if (!index)
        return;
    memset(index->slots, 0, index->slot_count * sizeof *index->slots);
    for (index->count = 0; index->count < count; index->count++) {
        size_t length;
        const char *text = nci_texts_get(texts, index->count, &length);
        insert(index->slots, index->slot_count,
               (uint64_t)nci_text_hash(text, length) << 32 | (index->count + 1));
    }
}
