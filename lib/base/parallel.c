#include "base/parallel.h"

#include "base/memory.h"
#include "base/thread_pool.h"

typedef struct worker {
    netcentral_context ctx;
    size_t last_task;
    netcentral_status status;
} worker;

typedef struct task_queue {
    const char *stage;
    size_t tasks;
    nci_task_fn run;
    void *job;
    bool uninterruptible;
    worker *workers;
    atomic_size_t next;
    atomic_bool failed;
} task_queue;

size_t nci_workers(const netcentral_context *ctx, size_t tasks) {
    return NCI_MAX(1, NCI_MIN(tasks, ctx->threads));
}

void nci_threads_hold(netcentral_context *ctx) {
    ctx->thread_holds++;
}

netcentral_status nci_threads_release(netcentral_context *ctx, netcentral_status status) {
    assert(ctx->thread_holds > 0);
    if (--ctx->thread_holds == 0) {
        nci_thread_pool_free(ctx->pool);
        ctx->pool = NULL;
    }
    return status;
}

/* Only worker 0, on the calling thread, keeps the user's callbacks. */
static void init_worker(worker *self, const netcentral_context *ctx, size_t number) {
    *self = (worker){.ctx = {.account = ctx->account, .cancelled = ctx->cancelled, .threads = 1}};
    if (number == 0) {
        netcentral_context_set_progress(&self->ctx, ctx->progress, ctx->progress_user);
        netcentral_context_set_notice(&self->ctx, ctx->notice, ctx->notice_user);
    }
}

static void work(void *job, size_t number) {
    task_queue *queue = job;
    worker *self = &queue->workers[number];
    while (!atomic_load(&queue->failed)) {
        size_t task = self->last_task = atomic_fetch_add(&queue->next, 1);
        if (task >= queue->tasks)
            break;
        if (!queue->uninterruptible)
            self->status = netcentral_context_poll(&self->ctx, queue->stage, task, queue->tasks);
        if (self->status == NETCENTRAL_OK)
            self->status = queue->run(&self->ctx, queue->job, task, number);
        if (self->status != NETCENTRAL_OK)
            atomic_store(&queue->failed, true);
    }
    nci_free(self->ctx.lent_text);
}

static netcentral_status first_failure(netcentral_context *ctx, const worker *workers,
                                       size_t count) {
    const worker *first = workers;
    for (size_t i = 1; i < count; i++)
        if (workers[i].status && (!first->status || workers[i].last_task < first->last_task))
            first = &workers[i];
    return first->status ? nci_fail(ctx, first->status, "%s", first->ctx.message) : NETCENTRAL_OK;
}

static netcentral_status run_tasks(netcentral_context *ctx, task_queue *queue) {
    size_t count = nci_workers(ctx, queue->tasks);
    worker alone, *workers = count > 1 ? NCI_NEW_RAW(ctx, worker, count) : &alone;
    if (!workers)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        init_worker(&workers[i], ctx, i);
    queue->workers = workers;

    netcentral_status status = NETCENTRAL_OK;
    if (count == 1) {
        work(queue, 0);
    } else {
        nci_threads_hold(ctx);
        status = nci_threads_release(ctx, nci_thread_pool_run(ctx, &ctx->pool, count, work, queue));
    }
    if (status == NETCENTRAL_OK)
        status = first_failure(ctx, workers, count);
    if (workers != &alone)
        nci_free(workers);
    return status;
}

netcentral_status nci_parallel(netcentral_context *ctx, const char *stage, size_t tasks,
                               nci_task_fn run, void *job) {
    return run_tasks(ctx, &(task_queue){.stage = stage, .tasks = tasks, .run = run, .job = job});
}

netcentral_status nci_parallel_uninterruptible(netcentral_context *ctx, size_t tasks,
                                               nci_task_fn run, void *job) {
    return run_tasks(
        ctx, &(task_queue){.tasks = tasks, .run = run, .job = job, .uninterruptible = true});
}

enum { SPAN = 4096 };

typedef struct spans {
    size_t count;
    nci_span_fn visit;
    void *job;
} spans;

static netcentral_status span_task(netcentral_context *ctx, void *job, size_t task, size_t worker) {
    (void)ctx, (void)worker;
    const spans *all = job;
    size_t first = task * SPAN;
    all->visit(all->job, first, first + NCI_MIN(SPAN, all->count - first));
    return NETCENTRAL_OK;
}

netcentral_status nci_each_span(netcentral_context *ctx, size_t count, nci_span_fn visit,
                                void *job) {
    spans all = {count, visit, job};
    return nci_parallel_uninterruptible(ctx, nci_divide_up(count, SPAN), span_task, &all);
}
