#include "methods/knn/nearest.h"

#include "base/memory.h"
#include "os/thread.h"

enum { LOCKED = 1 };

netcentral_status nci_nearest_init(netcentral_context *ctx, nci_nearest *nearest, uint32_t count,
                                   uint32_t width) {
    *nearest = (nci_nearest){count, width, NCI_NEW_RAW(ctx, nci_key, (uint64_t)count * width),
                             nci_alloc(ctx, count, sizeof *nearest->limits)};
    if (!nearest->keys || !nearest->limits)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < (size_t)count * width; i++)
        nearest->keys[i] = NCI_NO_KEY;
    for (uint32_t point = 0; point < count; point++)
        atomic_init(&nearest->limits[point], width ? NCI_NO_KEY : 0);
    return NETCENTRAL_OK;
}

void nci_nearest_free(nci_nearest *nearest) {
    nci_free(nearest->keys);
    nci_free((void *)nearest->limits);
    *nearest = (nci_nearest){0};
}

/* The first place whose key is not below this one, flags aside; the last place if there is none. */
static size_t place_of(const nci_key *list, size_t width, nci_key key) {
    size_t first = 0;
    for (; width > 1; width -= width / 2)
        first += (list[first + width / 2 - 1] | NCI_NEW_KEY) < key ? width / 2 : 0;
    return first;
}

void nci_nearest_insert(const nci_nearest *nearest, uint32_t point, const nci_key *keys,
                        size_t count) {
    _Atomic nci_key *limit = &nearest->limits[point];
    while (atomic_fetch_or_explicit(limit, LOCKED, memory_order_acquire) & LOCKED)
        nci_thread_yield();

    nci_key *list = nci_nearest_list(nearest, point);
    size_t last = nearest->width - 1;
    for (size_t i = 0; i < count; i++) {
        size_t place = place_of(list, nearest->width, keys[i]);
        if (keys[i] < list[place]) {
            memmove(list + place + 1, list + place, (last - place) * sizeof *list);
            list[place] = keys[i];
        }
    }
    atomic_store_explicit(limit, list[last] & ~(nci_key)LOCKED, memory_order_release);
}

bool nci_nearest_has(const nci_nearest *nearest, uint32_t point, nci_key key) {
    const nci_key *list = nci_nearest_list(nearest, point);
    return (list[place_of(list, nearest->width, key | NCI_NEW_KEY)] ^ key) <= NCI_NEW_KEY;
}
