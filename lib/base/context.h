/* The context: message, threads, progress, cancellation and the memory account. */
#ifndef NCI_BASE_CONTEXT_H
#define NCI_BASE_CONTEXT_H

#include "base/status.h"

#include <netcentral/arrow.h>

#include <stdatomic.h>

struct netcentral_context {
    struct nci_account *account;
    atomic_int *cancelled; /* a worker's context points to its caller's flag */
    atomic_int cancel_flag;
    uint32_t threads;
    uint32_t thread_holds; /* see nci_threads_hold */
    struct nci_thread_pool *pool;
    netcentral_progress_fn progress;
    void *progress_user;
    netcentral_notice_fn notice;
    void *notice_user;
    netcentral_columnar_fn read_columnar, write_columnar;
    void *columnar_user;
    char *lent_text; /* the last name or attribute handed out */
    size_t lent_capacity;
    char message[NCI_MESSAGE_SIZE];
};

#endif
