#include "methods/classify/top_classes.h"

#include "base/memory.h"

#include <assert.h>
#include <math.h>

netcentral_status nci_top_classes_init(netcentral_context *ctx, nci_top_classes *top,
                                       size_t node_count, size_t depth) {
    assert(depth > 0 && depth <= NCI_MOST_TOP_CLASSES);
    *top = (nci_top_classes){
        .node_count = node_count,
        .depth = depth,
        .summaries = NCI_NEW(ctx, nci_score_summary, node_count),
        .values = NCI_NEW_RAW(ctx, double, (uint64_t)node_count *depth),
        .classes = NCI_NEW_RAW(ctx, uint32_t, (uint64_t)node_count * depth),
    };
    return top->summaries && top->values && top->classes ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

void nci_top_classes_free(nci_top_classes *top) {
    nci_free(top->summaries);
    nci_free(top->values);
    nci_free(top->classes);
    *top = (nci_top_classes){0};
}

double nci_top_classes_align(const nci_top_classes *top, size_t v, double exponent) {
    nci_score_summary *summary = &top->summaries[v];
    if (summary->offered == 0)
        summary->exponent = (float)exponent;
    if (exponent > summary->exponent) {
        double shrink = exp2(summary->exponent - exponent);
        summary->exponent = (float)exponent;
        summary->total *= shrink;
        for (size_t i = 0; i < nci_top_classes_held(top, v); i++)
            top->values[v * top->depth + i] *= shrink;
    }
    return exponent == summary->exponent ? 1 : exp2(exponent - summary->exponent);
}

void nci_top_classes_add(const nci_top_classes *top, size_t v, uint32_t class_index, double value) {
    double *values = top->values + v * top->depth;
    uint32_t *classes = top->classes + v * top->depth;
    size_t at = 0, held = nci_top_classes_held(top, v);
    while (at < held && classes[at] != class_index)
        at++;
    if (at == held) {
        nci_top_classes_offer(top, v, class_index, value);
        return;
    }
    top->summaries[v].total += value;
    for (value += values[at]; at > 0 && values[at - 1] < value; at--)
        values[at] = values[at - 1], classes[at] = classes[at - 1];
    values[at] = value, classes[at] = class_index;
}

/* Close to exp(-x) for x >= 0, several times faster, and the same on every machine. */
static float decay(float x) {
    float y = NCI_MAX(1 - x / 16, 0.1F);
    y *= y, y *= y, y *= y;
    return y * y;
}

nci_ballot nci_ballot_softmax(const nci_ballot *ballot, uint32_t none, const float *bias,
                              float sharpness) {
    nci_ballot shares = nci_ballot_blank(none);
    size_t used = 0;
    for (; used < NCI_BALLOT_SIZE && ballot->classes[used] != none; used++) {
        float value = ballot->values[used] + bias[ballot->classes[used]];
        size_t at = used;
        for (; at > 0 && shares.values[at - 1] < value; at--)
            shares.classes[at] = shares.classes[at - 1], shares.values[at] = shares.values[at - 1];
        shares.classes[at] = ballot->classes[used], shares.values[at] = value;
    }
    float best = shares.values[0], total = 0;
    for (size_t i = 0; i < used; i++)
        total += shares.values[i] = decay(sharpness * (best - shares.values[i]));
    for (size_t i = 0; i < used; i++)
        shares.values[i] /= total;
    return shares;
}
