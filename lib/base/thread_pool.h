/* A thread pool, so that a call with many short parallel steps starts its threads once. */
#ifndef NCI_BASE_THREAD_POOL_H
#define NCI_BASE_THREAD_POOL_H

#include "base/context.h"

typedef struct nci_thread_pool nci_thread_pool;
typedef void (*nci_worker_fn)(void *job, size_t worker);

/* Runs `work` as worker 0 on the calling thread, and as the other workers on those of the pool's
 * threads that wake before it returns: so worker 0 must be able to do it all. Makes the pool if it
 * is NULL. A thread that cannot be started is no failure. */
netcentral_status nci_thread_pool_run(netcentral_context *ctx, nci_thread_pool **pool,
                                      size_t workers, nci_worker_fn work, void *job);

/* Joins the threads. NULL is allowed. */
void nci_thread_pool_free(nci_thread_pool *pool);

#endif
