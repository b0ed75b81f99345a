/* Shared among the support files only. */
#ifndef TESTS_HARNESS_H
#define TESTS_HARNESS_H

#include "support/support.h"

void begin_test(void);
void end_test(void);
const char *data_folder(void);

/* Returns `object`, which `release` gets after the test. */
void *keep(void *object, void (*release)(void *));

#endif
