/* Runs numbered tasks on threads that start and end within the call. */
#ifndef NCI_BASE_PARALLEL_H
#define NCI_BASE_PARALLEL_H

#include "base/context.h"

/* `ctx` belongs to the running thread, and allows no further threads. `worker` is below
 * nci_workers and serves to index scratch space; no result may depend on it. */
typedef netcentral_status (*nci_task_fn)(netcentral_context *ctx, void *job, size_t task,
                                         size_t worker);

size_t nci_workers(const netcentral_context *ctx, size_t tasks);

/* Starts tasks in rising order, checking for a cancel before each and reporting progress under
 * `stage` unless that is NULL. Of several failures the lowest task's is returned. Starting a thread
 * takes tens of microseconds, so small jobs should be one task. */
netcentral_status nci_parallel(netcentral_context *ctx, const char *stage, size_t tasks,
                               nci_task_fn run, void *job);

/* The same, but a cancel does not stop it. For brief work that must be done whole. */
netcentral_status nci_parallel_uninterruptible(netcentral_context *ctx, size_t tasks,
                                               nci_task_fn run, void *job);

/* Runs `visit` on runs of the numbers below `count`, on all threads. It is brief, and a cancel does
 * not stop it: so an interrupted solve still yields rows. */
typedef void (*nci_span_fn)(void *job, size_t first, size_t end);
netcentral_status nci_each_span(netcentral_context *ctx, size_t count, nci_span_fn visit,
                                void *job);

/* Between these two the threads stay, and a further nci_parallel takes about a microsecond. They
 * nest, and must pair up within a public call. The second passes a status through. */
void nci_threads_hold(netcentral_context *ctx);
netcentral_status nci_threads_release(netcentral_context *ctx, netcentral_status status);

static inline uint64_t nci_divide_up(uint64_t count, uint64_t size) {
    return count / size + (count % size != 0);
}

#endif
