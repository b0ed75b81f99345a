#ifndef NCI_COMMON_CLOCK_H
#define NCI_COMMON_CLOCK_H

#include <time.h>

static inline double nci_addon_seconds_on(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

/* Seconds on a clock that never jumps. */
static inline double nci_addon_now(void) {
    return nci_addon_seconds_on(CLOCK_MONOTONIC);
}

/* Seconds since 1970. */
static inline double nci_addon_date(void) {
    return nci_addon_seconds_on(CLOCK_REALTIME);
}

#endif
