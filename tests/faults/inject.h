/* Faults on demand. The linker sends the library's calls of the system here (--wrap), so the
 * product holds no hook. Between `arm` and `disarm`, events of one kind are counted. */
#ifndef TESTS_FAULTS_INJECT_H
#define TESTS_FAULTS_INJECT_H

#include <stdbool.h>
#include <stdint.h>

typedef enum fault {
    NO_FAULT,
    ALLOCATION,   /* one fails */
    EXHAUSTION,   /* one fails, and all after it */
    READ,         /* opening, mapping or reading fails */
    WRITE,        /* creating, writing, syncing, linking or renaming fails */
    FULL_DISK,    /* half of a write succeeds, and nothing after it */
    KILL,         /* half of a write succeeds, and the process gets SIGKILL */
    INTERRUPTION, /* a read or write is cut short by a signal */
    THREAD_START,
    CALLBACK, /* a backend fails, before or after its answer */
    CANCEL,   /* the context is cancelled just before the library looks */
    ARGUMENT, /* one is NULL or out of range */
    EXTREME,  /* an option is at an end of its range */
    FAULT_KINDS
} fault;

/* Starts the count anew: event number `nth`, from 1, will fail. None does if that is 0. */
void plan_fault(fault kind, uint64_t nth);
void arm(void);

/* Returns whether the fault has struck since `arm`. */
bool disarm(void);

/* For a fault that has struck in another process. */
void mark_struck(void);

/* Counts an event and tells whether it is to fail. */
bool strikes(fault kind);

fault planned_fault(void);
uint64_t events_counted(void);
bool has_struck(void);

/* Files that are mapped now, and threads started so far. */
int64_t mappings(void);
uint64_t threads_started(void);

/* For wrappers. Each sets errno if it returns true. */
bool fails_with(int error, bool fails);
bool allocation_fails(void);
bool change_fails(void);

#define WRAP(type, name, ...)                                                                      \
    type __real_##name(__VA_ARGS__);                                                               \
    type __wrap_##name(__VA_ARGS__);                                                               \
    type __wrap_##name(__VA_ARGS__)

#endif
