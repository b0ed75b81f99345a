#include "numeric/laws.h"

#include <math.h>

double nci_normal_width(double confidence) {
    double low = 0, high = 10;
    for (int step = 0; step < 50; step++) {
        double z = (low + high) / 2;
        *(erf(z * M_SQRT1_2) < confidence ? &low : &high) = z;
    }
    return high;
}

/* The Cornish-Fisher expansion. */
double nci_student_width(double confidence, double freedom) {
    double z = nci_normal_width(confidence), square = z * z;
    return z * (1 + (square + 1) / (4 * freedom) +
                ((5 * square + 16) * square + 3) / (96 * freedom * freedom));
}

double nci_poisson_at_least(double mean, double least) {
    if (least <= 0)
        return 1;
    /* It is the chance that a gamma variate is below the mean, and the cube root of one is nearly
     * normal (Wilson and Hilferty). */
    if (least > 24)
        return erfc((1 - 1 / (9 * least) - cbrt(mean / least)) * 3 * sqrt(least / 2)) / 2;

    /* Summing the smaller side keeps tiny chances, which a billion nodes may share, exact. */
    double term = exp(-mean), below = 0, above = 0;
    for (int count = 1; count <= (int)least; count++) {
        below += term;
        term *= mean / count;
    }
    if (below < 0.999)
        return 1 - below;
    for (int count = (int)least + 1; term > 1e-6 * above; count++) {
        above += term;
        term *= mean / count;
    }
    return above;
}
