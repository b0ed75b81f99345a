#include "methods/generate/model.h"

#include "base/shuffle.h"

double nci_model_chance_apart(const nci_model *model) {
    double together = 0;
    for (size_t c = 0; c < model->class_count; c++) {
        double share = (double)nci_model_class_size(model, c) / (double)model->nodes;
        together += share * share;
    }
    return 1 - together;
}

netcentral_status nci_shuffle(netcentral_context *ctx, nci_random *random, uint32_t *items,
                              size_t count, size_t stride) {
    for (size_t begin = 0; begin < count; begin += NCI_MODEL_BLOCK) {
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        nci_shuffle_range(random, items, begin, NCI_MIN(begin + NCI_MODEL_BLOCK, count), stride);
    }
    return NETCENTRAL_OK;
}
