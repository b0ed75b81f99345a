#include "os/thread.h"

#include <sched.h>
#include <signal.h>

void nci_mutex_init(nci_mutex *mutex) {
    pthread_mutex_init(mutex, NULL);
}

void nci_mutex_init_recursive(nci_mutex *mutex) {
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(mutex, &attributes);
    pthread_mutexattr_destroy(&attributes);
}

void nci_mutex_destroy(nci_mutex *mutex) {
    pthread_mutex_destroy(mutex);
}

void nci_mutex_lock(nci_mutex *mutex) {
    pthread_mutex_lock(mutex);
}

bool nci_mutex_try_lock(nci_mutex *mutex) {
    return pthread_mutex_trylock(mutex) == 0;
}

void nci_mutex_unlock(nci_mutex *mutex) {
    pthread_mutex_unlock(mutex);
}

void nci_condition_init(nci_condition *condition) {
    pthread_cond_init(condition, NULL);
}

void nci_condition_destroy(nci_condition *condition) {
    pthread_cond_destroy(condition);
}

void nci_condition_wait(nci_condition *condition, nci_mutex *mutex) {
    pthread_cond_wait(condition, mutex);
}

void nci_condition_wake_all(nci_condition *condition) {
    pthread_cond_broadcast(condition);
}

bool nci_thread_start(nci_thread *thread, void *(*run)(void *), void *argument) {
    sigset_t all, previous;
    sigfillset(&all);
    sigdelset(&all, SIGSEGV);
    sigdelset(&all, SIGBUS);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    bool started = pthread_create(thread, NULL, run, argument) == 0;
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    return started;
}

void nci_thread_join(nci_thread thread) {
    pthread_join(thread, NULL);
}

void nci_thread_yield(void) {
    sched_yield();
}
