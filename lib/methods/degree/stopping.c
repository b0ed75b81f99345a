#include "methods/degree/stopping.h"

#include <math.h>

uint64_t nci_stopping_threshold(size_t k, double error) {
    return (uint64_t)ceil(-log(-expm1(log1p(-error / 2) / (double)k)));
}

bool nci_stopping_holds(const nci_stopping *stopping, const uint32_t *hits, size_t k) {
    if (stopping->rule == 1)
        return hits[0] >= nci_stopping_threshold(k, stopping->error);
    double all_found = 1, found = 0;
    for (size_t j = 0; j < k; j++) {
        double seen = -expm1(-(double)hits[j]);
        all_found *= seen;
        found += seen;
    }
    return stopping->rule == 0 ? 2 * (1 - all_found) <= stopping->error
                               : found >= stopping->share * (double)k;
}
