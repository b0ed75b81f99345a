/* Uniform permutations. */
#ifndef NCI_BASE_SHUFFLE_H
#define NCI_BASE_SHUFFLE_H

#include "base/context.h"
#include "base/random.h"

/* Fisher-Yates on items[0], items[stride], ...: given the first `begin` in a uniform order, leaves
 * the first `end` so. The places are drawn a batch ahead, so that their cache misses overlap. */
static inline void nci_shuffle_range(nci_random *random, uint32_t *items, size_t begin, size_t end,
                                     size_t stride) {
    enum { AHEAD = 64 };
    for (; begin < end; begin += AHEAD) {
        uint32_t *places[AHEAD];
        size_t batch = NCI_MIN(end - begin, (size_t)AHEAD);
        for (size_t i = 0; i < batch; i++) {
            places[i] = items + stride * nci_random_below(random, begin + i + 1);
            __builtin_prefetch(places[i], 1);
        }
        for (size_t i = 0; i < batch; i++) {
            uint32_t item = items[stride * (begin + i)];
            items[stride * (begin + i)] = *places[i];
            *places[i] = item;
        }
    }
}

/* Fills `items` with 0 to count - 1 in a uniform order. */
static inline void nci_random_order(uint32_t *items, uint32_t count, nci_random random) {
    for (uint32_t i = 0; i < count; i++)
        items[i] = i;
    nci_shuffle_range(&random, items, 0, count, 1);
}

#endif
