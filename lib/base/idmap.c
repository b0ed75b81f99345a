#include "base/idmap.h"

#include "base/memory.h"
#include "base/random.h"

/* The slot that holds the key, or the empty one where it would go. */
static size_t probe(const nci_idmap *map, uint64_t key) {
    size_t mask = map->slot_count - 1, slot = (size_t)nci_mix(key) & mask;
    while (map->slots[slot] && map->keys[map->slots[slot] - 1] != key)
        slot = (slot + 1) & mask;
    return slot;
}

static netcentral_status make_room(netcentral_context *ctx, nci_idmap *map) {
    if (map->count >= NCI_NONE - 1)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED, "more than %" PRIu32 " nodes",
                        NCI_NONE - 1);
    NCI_TRY(NCI_RESERVE(ctx, map->keys, map->capacity, map->count + 1));
    if (2 * (map->count + 1) <= map->slot_count)
        return NETCENTRAL_OK;

    size_t slot_count = NCI_MAX(64, 2 * map->slot_count);
    uint32_t *slots = NCI_NEW(ctx, uint32_t, slot_count);
    if (!slots)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t index = 0; index < map->count; index++) {
        size_t slot = (size_t)nci_mix(map->keys[index]) & (slot_count - 1);
        while (slots[slot])
            slot = (slot + 1) & (slot_count - 1);
        slots[slot] = (uint32_t)index + 1;
    }
    nci_free(map->slots);
    map->slots = slots;
    map->slot_count = slot_count;
    return NETCENTRAL_OK;
}

uint32_t nci_idmap_find(const nci_idmap *map, uint64_t key) {
    return map->slots ? map->slots[probe(map, key)] - 1 : NCI_NONE;
}

netcentral_status nci_idmap_add(netcentral_context *ctx, nci_idmap *map, uint64_t key,
                                uint32_t *index) {
    *index = nci_idmap_find(map, key);
    if (*index != NCI_NONE)
        return NETCENTRAL_OK;
    NCI_TRY(make_room(ctx, map));
    *index = (uint32_t)map->count++;
    assert(2 * map->count <= map->slot_count); /* so an empty slot ends every probe */
    map->keys[*index] = key;
    map->slots[probe(map, key)] = *index + 1;
    return NETCENTRAL_OK;
}

void nci_idmap_free(nci_idmap *map) {
    nci_free(map->keys);
    nci_free(map->slots);
    *map = (nci_idmap){0};
}
