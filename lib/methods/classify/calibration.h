/* Probabilities for the classes that a diffusion gave. */
#ifndef NCI_CLASSIFY_CALIBRATION_H
#define NCI_CLASSIFY_CALIBRATION_H

#include "methods/classify/validation.h"

/* Sets the prediction's probabilities, and those of the held-out labels, which must be weighed. The
 * prediction is ranked, and the glimpse is of it. */
netcentral_status nci_calibrate(netcentral_context *ctx, nci_validation *validation,
                                const nci_system *system, const nci_glimpse *glimpse,
                                nci_prediction *prediction);

#endif
