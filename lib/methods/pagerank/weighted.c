#include "methods/pagerank/weighted.h"

#include "base/memory.h"
#include "base/order.h"

enum { SPAN = 8, SHORT_SPANS = 8 };

void nci_weight_sums_free(nci_weight_sums *kept) {
    nci_idmap_free(&kept->places);
    nci_free(kept->starts);
    nci_free(kept->sums);
    *kept = (nci_weight_sums){0};
}

void nci_weighted_prefetch(const nci_push_row *row) {
    if (row->length > SPAN * SHORT_SPANS)
        return;
    for (uint64_t i = 0; i < row->length; i += SPAN)
        __builtin_prefetch(row->weights + i);
    __builtin_prefetch(row->weights + row->length - 1);
}

/* Zeros follow the row's end. Loops of a fixed length leave no branch to mispredict. */
static inline void load_span(const nci_push_row *row, uint64_t first, double span[SPAN]) {
    static const double masks[2 * SPAN] = {1, 1, 1, 1, 1, 1, 1, 1};
    uint64_t count = NCI_MIN(row->length - first, SPAN);
    for (uint64_t i = 0; i < SPAN; i++)
        span[i] = row->weights[first + NCI_MIN(i, count - 1)] * masks[SPAN - count + i];
}

static inline double sum_span(const double *w, double *least) {
    double low = NCI_MIN(NCI_MIN(w[0], w[1]), NCI_MIN(w[2], w[3]));
    double high = NCI_MIN(NCI_MIN(w[4], w[5]), NCI_MIN(w[6], w[7]));
    *least = NCI_MIN(*least, NCI_MIN(low, high));
    return ((w[0] + w[1]) + (w[2] + w[3])) + ((w[4] + w[5]) + (w[6] + w[7]));
}

static netcentral_status sum_spans(netcentral_context *ctx, const nci_push *push, uint32_t place,
                                   const nci_push_row *row, double *sums) {
    double total = 0, least = 0, last[SPAN];
    uint64_t first = 0;
    for (; row->length - first > SPAN; first += SPAN)
        *sums++ = total += sum_span(row->weights + first, &least);
    load_span(row, first, last);
    *sums = total += sum_span(last, &least);
    return least >= 0 && nci_weight_is_usable(total) ? NETCENTRAL_OK
                                                     : nci_push_weigh(ctx, push, place, row, sums);
}

static netcentral_status find_sums(netcentral_context *ctx, const nci_push *push,
                                   nci_weight_sums *kept, uint32_t place, const nci_push_row *row,
                                   size_t spans, const double **sums) {
    uint32_t index = nci_idmap_find(&kept->places, place);
    if (index == NCI_NONE) {
        NCI_TRY(NCI_RESERVE(ctx, kept->sums, kept->capacity, kept->count + spans));
        NCI_TRY(NCI_RESERVE(ctx, kept->starts, kept->start_capacity, kept->places.count + 1));
        NCI_TRY(sum_spans(ctx, push, place, row, kept->sums + kept->count));
        NCI_TRY(nci_idmap_add(ctx, &kept->places, place, &index));
        kept->starts[index] = kept->count;
        kept->count += spans;
    }
    *sums = kept->sums + kept->starts[index];
    return NETCENTRAL_OK;
}

netcentral_status nci_weighted_take_aim(netcentral_context *ctx, const nci_push *push,
                                        nci_weight_sums *kept, uint32_t place,
                                        const nci_push_row *row, double share,
                                        nci_weighted_aim *aim) {
    double own[SHORT_SPANS];
    const double *sums = own;
    size_t spans = (size_t)((row->length + SPAN - 1) / SPAN), span = 0;
    NCI_TRY(spans <= SHORT_SPANS ? sum_spans(ctx, push, place, row, own)
                                 : find_sums(ctx, push, kept, place, row, spans, &sums));
    double goal = share * sums[spans - 1];
    for (size_t left = spans; left > 1; left -= left / 2)
        span += (sums[span + left / 2 - 1] <= goal) * (left / 2);
    *aim = (nci_weighted_aim){sums[spans - 1], goal - sums[span - !!span] * !!span, span * SPAN};
    __builtin_prefetch(row->weights + aim->first);
    __builtin_prefetch(row->weights + NCI_MIN(aim->first + SPAN, row->length) - 1);
    __builtin_prefetch(row->places + aim->first);
    return NETCENTRAL_OK;
}

uint64_t nci_weighted_choose(const nci_push_row *row, const nci_weighted_aim *aim) {
    double span[SPAN], passed = 0;
    uint64_t count = 0;
    load_span(row, aim->first, span);
    for (uint64_t i = 0; i < SPAN - 1; i++)
        count += (passed += span[i]) <= aim->rest;
    while (count > 0 && span[count] == 0) /* rounding carried it past the last weight */
        count--;
    return aim->first + count;
}
