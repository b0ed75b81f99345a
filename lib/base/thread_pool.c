/* Waking a sleeping thread costs as much as a short run, so threads spin for a while before they
 * sleep. Workers can join a run only while the caller is working on it, so the caller never waits
 * for a thread that has no core. */
#include "base/thread_pool.h"

#include "base/memory.h"
#include "os/thread.h"

/* Each comes to a few hundred microseconds. A worker yields its core between spins. The caller does
 * not, since it might not get the core back when the run ends. */
enum { WORKER_SPINS = 1 << 10, CALLER_SPINS = 1 << 19, LOCK_TRIES = 1 << 10 };

typedef struct worker {
    nci_thread_pool *pool;
    size_t number;
    nci_thread thread;
    struct worker *next;
} worker;

/* The lock guards every change. The atomic counters may be read without it. */
struct nci_thread_pool {
    nci_mutex lock;
    nci_condition announced, finished;
    atomic_size_t announcements, busy;
    size_t wanted; /* workers in the current run, or 0 between runs */
    nci_worker_fn work;
    void *job;
    bool stopping;
    worker *workers; /* the highest number first */
};

static void take_lock(nci_thread_pool *pool) {
    for (int tries = 0; tries < LOCK_TRIES; tries++)
        if (nci_mutex_try_lock(&pool->lock))
            return;
    nci_mutex_lock(&pool->lock);
}

/* Returns with the lock held. */
static void await_announcement(nci_thread_pool *pool, size_t seen) {
    for (int spins = 0; spins < WORKER_SPINS && pool->announcements == seen; spins++)
        nci_thread_yield();
    take_lock(pool);
    while (pool->announcements == seen)
        nci_condition_wait(&pool->announced, &pool->lock);
}

static void end_run(nci_thread_pool *pool) {
    for (int spins = 0; spins < CALLER_SPINS && pool->busy; spins++)
        continue;
    take_lock(pool);
    pool->wanted = 0;
    while (pool->busy)
        nci_condition_wait(&pool->finished, &pool->lock);
    nci_mutex_unlock(&pool->lock);
}

static void *worker_main(void *argument) {
    const worker *self = argument;
    nci_thread_pool *pool = self->pool;
    bool stopping = false;
    for (size_t seen = 0; !stopping; nci_mutex_unlock(&pool->lock)) {
        await_announcement(pool, seen);
        seen = pool->announcements;
        stopping = pool->stopping;
        if (self->number >= pool->wanted)
            continue;
        pool->busy++;
        nci_mutex_unlock(&pool->lock);
        pool->work(pool->job, self->number);
        take_lock(pool);
        if (--pool->busy == 0)
            nci_condition_wake_all(&pool->finished);
    }
    return NULL;
}

static netcentral_status add_workers(netcentral_context *ctx, nci_thread_pool *pool, size_t count) {
    for (size_t number = pool->workers ? pool->workers->number + 1 : 1; number < count; number++) {
        worker *added = NCI_NEW_RAW(ctx, worker, 1);
        if (!added)
            return NETCENTRAL_ERROR_MEMORY;
        *added = (worker){.pool = pool, .number = number, .next = pool->workers};
        if (!nci_thread_start(&added->thread, worker_main, added)) {
            nci_free(added);
            break;
        }
        pool->workers = added;
    }
    return NETCENTRAL_OK;
}

/* Starts a run of `wanted` workers, or with 0 tells all threads to end. */
static void announce(nci_thread_pool *pool, size_t wanted) {
    take_lock(pool);
    assert(pool->wanted == 0 && pool->busy == 0 && !pool->stopping); /* runs do not overlap */
    pool->wanted = wanted;
    pool->stopping = wanted == 0;
    pool->announcements++;
    nci_mutex_unlock(&pool->lock);
    nci_condition_wake_all(&pool->announced);
}

netcentral_status nci_thread_pool_run(netcentral_context *ctx, nci_thread_pool **pool,
                                      size_t workers, nci_worker_fn work, void *job) {
    assert(workers > 0);
    if (!*pool) {
        if (!(*pool = NCI_NEW(ctx, nci_thread_pool, 1)))
            return NETCENTRAL_ERROR_MEMORY;
        nci_mutex_init(&(*pool)->lock);
        nci_condition_init(&(*pool)->announced);
        nci_condition_init(&(*pool)->finished);
    }
    nci_thread_pool *own = *pool;
    NCI_TRY(add_workers(ctx, own, workers));
    own->work = work, own->job = job;
    announce(own, workers);
    work(job, 0);
    end_run(own);
    return NETCENTRAL_OK;
}

void nci_thread_pool_free(nci_thread_pool *pool) {
    if (!pool)
        return;
    announce(pool, 0);
    while (pool->workers) {
        worker *first = pool->workers;
        pool->workers = first->next;
        nci_thread_join(first->thread);
        nci_free(first);
    }
    nci_condition_destroy(&pool->announced);
    nci_condition_destroy(&pool->finished);
    nci_mutex_destroy(&pool->lock);
    nci_free(pool);
}
