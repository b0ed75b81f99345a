/* Waking a core costs as much as a short shift, so everyone watches for a while before sleeping.
 * A shift is open only while the caller works, so nobody waits for a thread that has no core. */
#include "base/thread_pool.h"

#include "base/memory.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>

/* Each comes to a few hundred microseconds. A hand offers its core to others between looks. The
 * caller does not, since it might not get it back when the shift ends. */
enum { HAND_LOOKS = 1 << 10, CALLER_LOOKS = 1 << 19, LOCK_TRIES = 1 << 10 };

typedef struct hand {
    nci_thread_pool *pool;
    size_t number;
    pthread_t thread;
    struct hand *next;
} hand;

/* The lock guards every change. The counters may be watched without it. */
struct nci_thread_pool {
    pthread_mutex_t lock;
    pthread_cond_t called, finished;
    atomic_size_t calls, busy;
    size_t members; /* of the open shift, or 0 */
    nci_worker_fn work;
    void *job;
    bool dismissed;
    hand *hands;
};

static void take_lock(nci_thread_pool *pool) {
    for (int tries = 0; tries < LOCK_TRIES; tries++)
        if (pthread_mutex_trylock(&pool->lock) == 0)
            return;
    pthread_mutex_lock(&pool->lock);
}

/* Returns with the lock held. */
static void await_call(nci_thread_pool *pool, size_t heard) {
    for (int looks = 0; looks < HAND_LOOKS && pool->calls == heard; looks++)
        sched_yield();
    take_lock(pool);
    while (pool->calls == heard)
        pthread_cond_wait(&pool->called, &pool->lock);
}

static void close_shift(nci_thread_pool *pool) {
    for (int looks = 0; looks < CALLER_LOOKS && pool->busy; looks++)
        continue;
    take_lock(pool);
    pool->members = 0;
    while (pool->busy)
        pthread_cond_wait(&pool->finished, &pool->lock);
    pthread_mutex_unlock(&pool->lock);
}

static void *serve(void *argument) {
    const hand *self = argument;
    nci_thread_pool *pool = self->pool;
    bool dismissed = false;
    for (size_t heard = 0; !dismissed; pthread_mutex_unlock(&pool->lock)) {
        await_call(pool, heard);
        heard = pool->calls;
        dismissed = pool->dismissed;
        if (self->number >= pool->members)
            continue;
        pool->busy++;
        pthread_mutex_unlock(&pool->lock);
        pool->work(pool->job, self->number);
        take_lock(pool);
        if (--pool->busy == 0)
            pthread_cond_signal(&pool->finished);
    }
    return NULL;
}

/* The program's signals stay with its own threads. */
static bool start_thread(hand *recruit) {
    sigset_t all, previous;
    sigfillset(&all);
    sigdelset(&all, SIGSEGV);
    sigdelset(&all, SIGBUS);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    bool started = pthread_create(&recruit->thread, NULL, serve, recruit) == 0;
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    return started;
}

static netcentral_status recruit(netcentral_context *ctx, nci_thread_pool *pool, size_t members) {
    for (size_t number = pool->hands ? pool->hands->number + 1 : 1; number < members; number++) {
        hand *added = NCI_NEW_RAW(ctx, hand, 1);
        if (!added)
            return NETCENTRAL_ERROR_MEMORY;
        *added = (hand){.pool = pool, .number = number, .next = pool->hands};
        if (!start_thread(added)) {
            nci_free(added);
            break;
        }
        pool->hands = added;
    }
    return NETCENTRAL_OK;
}

static void call(nci_thread_pool *pool, size_t members) {
    take_lock(pool);
    pool->members = members;
    pool->dismissed = members == 0;
    pool->calls++;
    pthread_mutex_unlock(&pool->lock);
    pthread_cond_broadcast(&pool->called);
}

netcentral_status nci_thread_pool_run(netcentral_context *ctx, nci_thread_pool **pool,
                                      size_t members, nci_worker_fn work, void *job) {
    if (!*pool) {
        if (!(*pool = NCI_NEW_RAW(ctx, nci_thread_pool, 1)))
            return NETCENTRAL_ERROR_MEMORY;
        **pool = (nci_thread_pool){.lock = PTHREAD_MUTEX_INITIALIZER,
                                   .called = PTHREAD_COND_INITIALIZER,
                                   .finished = PTHREAD_COND_INITIALIZER};
    }
    nci_thread_pool *own = *pool;
    NCI_TRY(recruit(ctx, own, members));
    own->work = work, own->job = job;
    call(own, members);
    work(job, 0);
    close_shift(own);
    return NETCENTRAL_OK;
}

void nci_thread_pool_free(nci_thread_pool *pool) {
    if (!pool)
        return;
    call(pool, 0);
    while (pool->hands) {
        hand *leaving = pool->hands;
        pool->hands = leaving->next;
        pthread_join(leaving->thread, NULL);
        nci_free(leaving);
    }
    pthread_cond_destroy(&pool->called);
    pthread_cond_destroy(&pool->finished);
    pthread_mutex_destroy(&pool->lock);
    nci_free(pool);
}
