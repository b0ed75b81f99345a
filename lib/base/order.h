/* Comparison and binary search, for items of any type. */
#ifndef NCI_BASE_ORDER_H
#define NCI_BASE_ORDER_H

#include <stddef.h>

/* -1, 0 or 1, as qsort wants. */
#define NCI_COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* Sets the variable `index` to the first value from `begin` up to `end` at which `is_before`, an
 * expression in it, is false; or to `end`. The expression must stay false from there on. */
#define NCI_LOWER_BOUND(index, begin, end, is_before)                                              \
    do {                                                                                           \
        size_t bound_low = (begin), bound_high = (end);                                            \
        while (bound_low < bound_high) {                                                           \
            (index) = bound_low + (bound_high - bound_low) / 2;                                    \
            if (is_before)                                                                         \
                bound_low = (index) + 1;                                                           \
            else                                                                                   \
                bound_high = (index);                                                              \
        }                                                                                          \
        (index) = bound_low;                                                                       \
    } while (0)

#endif
