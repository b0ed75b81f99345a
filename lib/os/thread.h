/* Threads, mutexes and condition variables. */
#ifndef NCI_OS_THREAD_H
#define NCI_OS_THREAD_H

#include <pthread.h>
#include <stdbool.h>

typedef pthread_t nci_thread;
typedef pthread_mutex_t nci_mutex;
typedef pthread_cond_t nci_condition;

void nci_mutex_init(nci_mutex *mutex);
void nci_mutex_init_recursive(nci_mutex *mutex);
void nci_mutex_destroy(nci_mutex *mutex);
void nci_mutex_lock(nci_mutex *mutex);
bool nci_mutex_try_lock(nci_mutex *mutex);
void nci_mutex_unlock(nci_mutex *mutex);

void nci_condition_init(nci_condition *condition);
void nci_condition_destroy(nci_condition *condition);
void nci_condition_wait(nci_condition *condition, nci_mutex *mutex);
void nci_condition_wake_all(nci_condition *condition);

/* The new thread blocks signals, so that the program's handlers run on its own threads. */
bool nci_thread_start(nci_thread *thread, void *(*run)(void *), void *argument);
void nci_thread_join(nci_thread thread);
void nci_thread_yield(void);

#endif
