#include "base/parallel.h"

#include "base/memory.h"
#include "base/thread_pool.h"

typedef struct member {
    netcentral_context ctx;
    size_t last_task;
    netcentral_status status;
} member;

typedef struct team {
    const char *stage;
    size_t tasks;
    nci_task_fn run;
    void *job;
    bool steady;
    member *members;
    atomic_size_t next;
    atomic_bool failed;
} team;

size_t nci_workers(const netcentral_context *ctx, size_t tasks) {
    return NCI_MAX(1, NCI_MIN(tasks, ctx->threads));
}

void nci_threads_hold(netcentral_context *ctx) {
    ctx->thread_holds++;
}

netcentral_status nci_threads_release(netcentral_context *ctx, netcentral_status status) {
    if (--ctx->thread_holds == 0) {
        nci_thread_pool_free(ctx->pool);
        ctx->pool = NULL;
    }
    return status;
}

/* Only member 0, on the calling thread, keeps the user's callbacks. */
static void enlist(member *self, const netcentral_context *ctx, size_t number) {
    *self = (member){.ctx = {.account = ctx->account, .cancelled = ctx->cancelled, .threads = 1}};
    if (number == 0) {
        netcentral_context_set_progress(&self->ctx, ctx->progress, ctx->progress_user);
        netcentral_context_set_notice(&self->ctx, ctx->notice, ctx->notice_user);
    }
}

static void work(void *job, size_t number) {
    team *shared = job;
    member *self = &shared->members[number];
    while (!atomic_load(&shared->failed)) {
        size_t task = self->last_task = atomic_fetch_add(&shared->next, 1);
        if (task >= shared->tasks)
            break;
        if (!shared->steady)
            self->status = netcentral_context_poll(&self->ctx, shared->stage, task, shared->tasks);
        if (self->status == NETCENTRAL_OK)
            self->status = shared->run(&self->ctx, shared->job, task, number);
        if (self->status != NETCENTRAL_OK)
            atomic_store(&shared->failed, true);
    }
    nci_free(self->ctx.lent_text);
}

static netcentral_status first_failure(netcentral_context *ctx, const member *members,
                                       size_t count) {
    const member *first = members;
    for (size_t i = 1; i < count; i++)
        if (members[i].status && (!first->status || members[i].last_task < first->last_task))
            first = &members[i];
    return first->status ? nci_fail(ctx, first->status, "%s", first->ctx.message) : NETCENTRAL_OK;
}

static netcentral_status run_team(netcentral_context *ctx, team *shared) {
    size_t count = nci_workers(ctx, shared->tasks);
    member alone, *members = count > 1 ? NCI_NEW_RAW(ctx, member, count) : &alone;
    if (!members)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        enlist(&members[i], ctx, i);
    shared->members = members;

    netcentral_status status = NETCENTRAL_OK;
    if (count == 1) {
        work(shared, 0);
    } else {
        nci_threads_hold(ctx);
        status =
            nci_threads_release(ctx, nci_thread_pool_run(ctx, &ctx->pool, count, work, shared));
    }
    if (status == NETCENTRAL_OK)
        status = first_failure(ctx, members, count);
    if (members != &alone)
        nci_free(members);
    return status;
}

netcentral_status nci_parallel(netcentral_context *ctx, const char *stage, size_t tasks,
                               nci_task_fn run, void *job) {
    return run_team(ctx, &(team){.stage = stage, .tasks = tasks, .run = run, .job = job});
}

netcentral_status nci_parallel_steady(netcentral_context *ctx, size_t tasks, nci_task_fn run,
                                      void *job) {
    return run_team(ctx, &(team){.tasks = tasks, .run = run, .job = job, .steady = true});
}
