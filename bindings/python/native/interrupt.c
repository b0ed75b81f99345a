/* Python's own handler only sets a flag, which nobody reads while the library runs. */
#include "native.h"

#include <signal.h>
#include <stdatomic.h>

static struct sigaction previous;
static netcentral_context *_Atomic watched;
static atomic_int handling;

static void on_interrupt(int number, siginfo_t *info, void *state) {
    handling++;
    netcentral_context_cancel(watched);
    handling--;
    if (previous.sa_flags & SA_SIGINFO)
        previous.sa_sigaction(number, info, state);
    else
        previous.sa_handler(number);
}

static bool is_ours(const struct sigaction *action) {
    return (action->sa_flags & SA_SIGINFO) && action->sa_sigaction == on_interrupt;
}

netcentral_context *ncpy_watch(netcentral_context *ctx) {
    netcentral_context *outer = atomic_exchange(&watched, ctx);
    struct sigaction action;
    if (sigaction(SIGINT, NULL, &action) != 0 || is_ours(&action) || action.sa_handler == SIG_DFL ||
        action.sa_handler == SIG_IGN)
        return outer;
    previous = action;
    action.sa_flags |= SA_SIGINFO;
    action.sa_sigaction = on_interrupt;
    sigaction(SIGINT, &action, NULL);
    return outer;
}

void ncpy_unwatch(netcentral_context *outer) {
    watched = outer;
    /* A callback may have installed a handler of its own, which then stays. */
    struct sigaction action;
    if (!outer && sigaction(SIGINT, NULL, &action) == 0 && is_ours(&action))
        sigaction(SIGINT, &previous, NULL);
    /* The handler may be running on another thread, with a context that is about to be freed. */
    while (handling) {
    }
}
