/* Running scenarios. */
#ifndef TESTS_FAULTS_TRIAL_H
#define TESTS_FAULTS_TRIAL_H

#include "faults/scenario.h"

/* The tiny scenarios or the large ones, by number from 0. */
int scenario_count(bool large);
const scenario *scenario_at(bool large, int number);

/* Runs a scenario without a fault, and keeps its answers for the runs that follow. Returns the
 * number of its allocations. */
uint64_t learn_answers(const scenario *self);

/* Runs it with event `nth` of that kind failing, or none if 0. Returns the number of events, which
 * stops rising once the fault has struck. */
uint64_t run_trial(const scenario *self, uint32_t threads, fault kind, uint64_t nth);

/* Runs it with each kind of fault at each place. */
void try_every_fault(const scenario *self);

/* From here on the trial has an option at an end of its range. */
void note_extreme(const char *text);

#endif
