#include "base/histogram.h"

#include "base/memory.h"
#include "base/order.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { POLL_MASK = (1 << 20) - 1 };

netcentral_status nci_histogram_add(netcentral_context *ctx, nci_histogram *histogram, double value,
                                    double count, double weight) {
    histogram->mass += count * weight;
    if (value == 0 || count * weight == 0)
        return NETCENTRAL_OK;

    uint64_t bits;
    uint32_t at;
    memcpy(&bits, &value, sizeof bits);
    NCI_TRY(NCI_RESERVE(ctx, histogram->levels, histogram->capacity, histogram->count + 1));
    NCI_TRY(nci_idmap_add(ctx, &histogram->index, bits, &at));
    if (at == histogram->count) {
        histogram->levels[histogram->count++] = (nci_level){.value = value};
        histogram->fractional |= value != floor(value);
    }
    histogram->levels[at].mass += count * weight;
    histogram->levels[at].square += count * weight * weight;
    return NETCENTRAL_OK;
}

static int compare_falling(const void *a, const void *b) {
    return NCI_COMPARE(((const nci_level *)b)->value, ((const nci_level *)a)->value);
}

void nci_histogram_sort(nci_histogram *histogram) {
    nci_idmap_free(&histogram->index);
    if (histogram->count > 1)
        qsort(histogram->levels, histogram->count, sizeof(nci_level), compare_falling);
}

netcentral_status nci_histogram_fill(netcentral_context *ctx, nci_histogram *histogram,
                                     const double *values, const uint64_t *counts, size_t length) {
    for (size_t i = 0; i < length; i++) {
        if (!isfinite(values[i]) || values[i] < 0)
            return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                            "the value at index %zu is negative or not finite", i);
        if ((i & POLL_MASK) == POLL_MASK)
            NCI_TRY(netcentral_context_poll(ctx, "counting values", i, length));
        NCI_TRY(nci_histogram_add(ctx, histogram, values[i], counts ? (double)counts[i] : 1, 1));
    }
    if (histogram->mass >= 0x1p63)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT, "the counts add up to 2^63 or more");
    nci_histogram_sort(histogram);
    return NETCENTRAL_OK;
}

void nci_histogram_scale(nci_histogram *histogram, double mass) {
    double factor = mass / histogram->mass;
    for (size_t i = 0; i < histogram->count; i++) {
        histogram->levels[i].mass *= factor;
        histogram->levels[i].square *= factor * factor;
    }
    histogram->mass = mass;
}

void nci_histogram_free(nci_histogram *histogram) {
    nci_idmap_free(&histogram->index);
    nci_free(histogram->levels);
    *histogram = (nci_histogram){0};
}
