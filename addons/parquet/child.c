#include "child.h"

#include <netcentral/parquet.h>

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_WORDS = 8, NUMBER_SIZE = 24, SOCKET_BYTES = 1 << 22 };

static int poll_context(void *user) {
    return netcentral_context_poll(((nci_child *)user)->ctx, NULL, 0, 0) ? ECANCELED : 0;
}

static int charge_context(void *user, void **account, uint64_t bytes) {
    netcentral_charge *charge = *account;
    netcentral_status status =
        netcentral_charge_set(&charge, user ? ((nci_child *)user)->ctx : NULL, bytes);
    *account = charge;
    return status == NETCENTRAL_OK ? 0 : ENOMEM;
}

/* The child has its own process group, so that Ctrl-C reaches only the caller, who may still have
 * rows to write. It ends by itself when the socket closes. */
static int spawn(const char *const *words, int file, int socket, pid_t *process) {
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    int code = posix_spawn_file_actions_init(&actions);
    if (code)
        return code;
    if (!(code = posix_spawnattr_init(&attributes))) {
        if (!(code = posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP)) &&
            !(code = posix_spawn_file_actions_adddup2(&actions, file, NCI_CHILD_FILE)) &&
            !(code = posix_spawn_file_actions_adddup2(&actions, socket, NCI_CHILD_SOCKET)) &&
            !(code = posix_spawn_file_actions_addopen(&actions, 1, "/dev/null", O_WRONLY, 0)) &&
            !(code = posix_spawn_file_actions_adddup2(&actions, 1, 2)))
            code = posix_spawn(process, words[0], &actions, &attributes, (char **)words, environ);
        posix_spawnattr_destroy(&attributes);
    }
    posix_spawn_file_actions_destroy(&actions);
    return code;
}

static int connect_child(const char *const *words, int file, nci_child *child) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return errno;
    for (size_t i = 0; i < NCI_LENGTH(ends); i++) /* the system may grant less */
        setsockopt(ends[i], SOL_SOCKET, SO_SNDBUF, &(int){SOCKET_BYTES}, sizeof(int));
    /* The second end is the higher descriptor, so it is not where the file goes. */
    int code = spawn(words, file, ends[1], &child->process);
    close(ends[1]);
    if (code) {
        close(ends[0]);
        child->process = 0;
    }
    child->wire = (nci_wire){ends[0], child, poll_context, charge_context, .code = 0};
    return code;
}

/* Returns how it ended, as waitpid does. */
static int reap(nci_child *child, bool at_once) {
    int ending = 0;
    if (child->process <= 0)
        return ending;
    /* A caller who ignores SIGCHLD leaves no zombie, and the id may then be another's. */
    bool running = waitpid(child->process, &ending, WNOHANG) == 0;
    if (running && at_once)
        kill(child->process, SIGKILL);
    close(child->wire.socket);
    while (running && waitpid(child->process, &ending, 0) < 0 && errno == EINTR) {
    }
    child->process = 0;
    return ending;
}

void nci_child_stop(nci_child *child) {
    reap(child, true);
}

/* Leaves the cause of the wire's failure in its message. */
static void explain(nci_child *child) {
    nci_wire *wire = &child->wire;
    if (wire->ended)
        return;
    int ending = reap(child, wire->code != EPIPE);
    if (wire->code != EPIPE)
        snprintf(wire->message, sizeof wire->message, "%s",
                 wire->code == ENOMEM ? "out of memory" : "cancelled");
    else
        snprintf(wire->message, sizeof wire->message, "%.400s ended with %s %d", child->program,
                 WIFSIGNALED(ending) ? "signal" : "status",
                 WIFSIGNALED(ending) ? WTERMSIG(ending) : WEXITSTATUS(ending));
}

static netcentral_status await_child(nci_child *child) {
    int code = nci_wire_receive_end(&child->wire);
    if (code == 0) {
        child->wire.ended = false;
        return NETCENTRAL_OK;
    }
    explain(child);
    return netcentral_context_fail(child->ctx,
                                   code == ECANCELED ? NETCENTRAL_CANCELLED
                                   : code == ENOMEM  ? NETCENTRAL_ERROR_MEMORY
                                   : code == ENOSYS  ? NETCENTRAL_ERROR_UNSUPPORTED
                                                     : NETCENTRAL_ERROR_IO,
                                   child->wire.message);
}

netcentral_status nci_child_start(netcentral_context *ctx, const char *const *command,
                                  const netcentral_columnar_file *file, bool writing,
                                  nci_child *child) {
    const uint64_t settings[] = {(uint64_t)file->format, file->threads, file->memory};
    char numbers[NCI_LENGTH(settings)][NUMBER_SIZE];
    const char *words[MOST_WORDS + NCI_LENGTH(settings) + 2] = {NCI_PARQUET_PROGRAM};
    size_t count = 0;
    for (; command && command[count] && count < MOST_WORDS; count++)
        words[count] = command[count];
    count += count == 0;
    words[count++] = writing ? "write" : "read";
    for (size_t i = 0; i < NCI_LENGTH(settings); i++) {
        snprintf(numbers[i], NUMBER_SIZE, "%" PRIu64, settings[i]);
        words[count++] = numbers[i];
    }
    *child = (nci_child){.ctx = ctx, .program = words[0]};
    if ((errno = connect_child(words, file->descriptor, child)))
        return nci_fail_errno(ctx, "run", words[0]);
    return await_child(child);
}

netcentral_status nci_child_finish(nci_child *child) {
    if (child->wire.code == 0)
        nci_wire_send_end(&child->wire, 0, "");
    return await_child(child);
}

static int explained(nci_child *child, int code) {
    if (code)
        explain(child);
    return code;
}

static int get_schema(struct ArrowArrayStream *stream, struct ArrowSchema *schema) {
    nci_child *child = stream->private_data;
    return explained(child, child->received.get_schema(&child->received, schema));
}

static int get_next(struct ArrowArrayStream *stream, struct ArrowArray *batch) {
    nci_child *child = stream->private_data;
    return explained(child, child->received.get_next(&child->received, batch));
}

static const char *get_last_error(struct ArrowArrayStream *stream) {
    return ((const nci_child *)stream->private_data)->wire.message;
}

static void release(struct ArrowArrayStream *stream) {
    nci_child_stop(stream->private_data);
    free(stream->private_data);
    stream->release = NULL;
}

static netcentral_status read_file(void *command, netcentral_context *ctx,
                                   const netcentral_columnar_file *file,
                                   struct ArrowArrayStream *stream) {
    nci_child *child = calloc(1, sizeof *child);
    if (!child)
        return netcentral_context_fail(ctx, NETCENTRAL_ERROR_MEMORY, NULL);
    *stream = (struct ArrowArrayStream){get_schema, get_next, get_last_error, release, child};
    netcentral_status status = nci_child_start(ctx, command, file, false, child);
    nci_wire_receive_stream(&child->wire, &child->received);
    if (status != NETCENTRAL_OK)
        release(stream);
    return status;
}

static netcentral_status send_file(nci_child *child, struct ArrowArrayStream *stream) {
    if (nci_wire_send_stream(&child->wire, stream) != 0 && child->wire.code == 0)
        return netcentral_context_fail(child->ctx, NETCENTRAL_ERROR_BACKEND,
                                       stream->get_last_error(stream));
    return nci_child_finish(child);
}

static netcentral_status write_file(void *command, netcentral_context *ctx,
                                    const netcentral_columnar_file *file,
                                    struct ArrowArrayStream *stream) {
    nci_child child;
    netcentral_status status = nci_child_start(ctx, command, file, true, &child);
    if (status == NETCENTRAL_OK)
        status = send_file(&child, stream);
    nci_child_stop(&child);
    return status;
}

void netcentral_parquet_attach(netcentral_context *ctx, const char *const *command) {
    netcentral_context_set_columnar(ctx, read_file, write_file, (void *)command);
}
