#include "methods/generate/model.h"

double nci_model_chance_apart(const nci_model *model) {
    double together = 0;
    for (size_t c = 0; c < model->class_count; c++) {
        double share = (double)nci_model_class_size(model, c) / (double)model->nodes;
        together += share * share;
    }
    return 1 - together;
}

/* Fisher-Yates. The places are drawn a batch ahead, so that their cache misses overlap. */
netcentral_status nci_shuffle(netcentral_context *ctx, nci_random *random, uint32_t *items,
                              size_t count, size_t stride) {
    enum { AHEAD = 64 };
    for (size_t begin = 0; begin < count; begin += AHEAD) {
        if (begin % NCI_MODEL_BLOCK == 0)
            NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        uint32_t *places[AHEAD];
        size_t batch = NCI_MIN(count - begin, (size_t)AHEAD);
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
    return NETCENTRAL_OK;
}
