/* Threads that wait for shifts of work, so that a call with many short steps starts them once. */
#ifndef NCI_BASE_THREAD_POOL_H
#define NCI_BASE_THREAD_POOL_H

#include "base/context.h"

typedef struct nci_thread_pool nci_thread_pool;
typedef void (*nci_worker_fn)(void *job, size_t member);

/* Runs `work` as member 0 on the calling thread, and as other members below `members` on those of
 * the pool's threads that come in time: so member 0 must be able to do it all. Makes the pool if
 * it is NULL, and starts threads as they are needed and to be had. */
netcentral_status nci_thread_pool_run(netcentral_context *ctx, nci_thread_pool **pool,
                                      size_t members, nci_worker_fn work, void *job);

/* Joins the threads. NULL is allowed. */
void nci_thread_pool_free(nci_thread_pool *pool);

#endif
