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
    nci_crew *crew;
    size_t number;
    pthread_t thread;
    struct hand *next;
} hand;

/* The lock guards every change. The counters may be watched without it. */
struct nci_crew {
    pthread_mutex_t lock;
    pthread_cond_t called, finished;
    atomic_size_t calls, busy;
    size_t members; /* of the open shift, or 0 */
    nci_shift_fn work;
    void *job;
    bool dismissed;
    hand *hands;
};

static void take_lock(nci_crew *crew) {
    for (int tries = 0; tries < LOCK_TRIES; tries++)
        if (pthread_mutex_trylock(&crew->lock) == 0)
            return;
    pthread_mutex_lock(&crew->lock);
}

/* Returns with the lock held. */
static void await_call(nci_crew *crew, size_t heard) {
    for (int looks = 0; looks < HAND_LOOKS && crew->calls == heard; looks++)
        sched_yield();
    take_lock(crew);
    while (crew->calls == heard)
        pthread_cond_wait(&crew->called, &crew->lock);
}

static void close_shift(nci_crew *crew) {
    for (int looks = 0; looks < CALLER_LOOKS && crew->busy; looks++)
        continue;
    take_lock(crew);
    crew->members = 0;
    while (crew->busy)
        pthread_cond_wait(&crew->finished, &crew->lock);
    pthread_mutex_unlock(&crew->lock);
}

static void *serve(void *argument) {
    const hand *self = argument;
    nci_crew *crew = self->crew;
    bool dismissed = false;
    for (size_t heard = 0; !dismissed; pthread_mutex_unlock(&crew->lock)) {
        await_call(crew, heard);
        heard = crew->calls;
        dismissed = crew->dismissed;
        if (self->number >= crew->members)
            continue;
        crew->busy++;
        pthread_mutex_unlock(&crew->lock);
        crew->work(crew->job, self->number);
        take_lock(crew);
        if (--crew->busy == 0)
            pthread_cond_signal(&crew->finished);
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

static netcentral_status recruit(netcentral_context *ctx, nci_crew *crew, size_t members) {
    for (size_t number = crew->hands ? crew->hands->number + 1 : 1; number < members; number++) {
        hand *added = NCI_NEW_RAW(ctx, hand, 1);
        if (!added)
            return NETCENTRAL_ERROR_MEMORY;
        *added = (hand){.crew = crew, .number = number, .next = crew->hands};
        if (!start_thread(added)) {
            nci_free(added);
            break;
        }
        crew->hands = added;
    }
    return NETCENTRAL_OK;
}

static void call(nci_crew *crew, size_t members) {
    take_lock(crew);
    crew->members = members;
    crew->dismissed = members == 0;
    crew->calls++;
    pthread_mutex_unlock(&crew->lock);
    pthread_cond_broadcast(&crew->called);
}

netcentral_status nci_crew_work(netcentral_context *ctx, nci_crew **crew, size_t members,
                                nci_shift_fn work, void *job) {
    if (!*crew) {
        if (!(*crew = NCI_NEW_RAW(ctx, nci_crew, 1)))
            return NETCENTRAL_ERROR_MEMORY;
        **crew = (nci_crew){.lock = PTHREAD_MUTEX_INITIALIZER,
                            .called = PTHREAD_COND_INITIALIZER,
                            .finished = PTHREAD_COND_INITIALIZER};
    }
    nci_crew *own = *crew;
    NCI_TRY(recruit(ctx, own, members));
    own->work = work, own->job = job;
    call(own, members);
    work(job, 0);
    close_shift(own);
    return NETCENTRAL_OK;
}

void nci_crew_free(nci_crew *crew) {
    if (!crew)
        return;
    call(crew, 0);
    while (crew->hands) {
        hand *leaving = crew->hands;
        crew->hands = leaving->next;
        pthread_join(leaving->thread, NULL);
        nci_free(leaving);
    }
    pthread_cond_destroy(&crew->called);
    pthread_cond_destroy(&crew->finished);
    pthread_mutex_destroy(&crew->lock);
    nci_free(crew);
}
