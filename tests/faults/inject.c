#include "faults/inject.h"

#include "support/support.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <sys/mman.h>

enum { MOST_CHECKS = 40 };

/* Only the counters change while the library's threads run. They are relaxed, so that they order
 * nothing and hide no race from ThreadSanitizer. */
static fault planned;
static uint64_t target;
static bool armed, in_call;
static _Atomic uint64_t events, checks, started;
static _Atomic int64_t mapped;

void plan_fault(fault kind, uint64_t nth) {
    planned = kind;
    target = nth;
    events = checks = 0;
}

void arm(void) {
    in_call = true;
    armed = !has_struck();
}

bool disarm(void) {
    bool struck = armed && has_struck();
    armed = in_call = false;
    return struck;
}

void mark_struck(void) {
    events = target;
}

bool strikes(fault kind) {
    if (!armed || kind != planned)
        return false;
    uint64_t event = atomic_fetch_add_explicit(&events, 1, memory_order_relaxed) + 1;
    bool lasts = kind == EXHAUSTION || kind == FULL_DISK;
    return target && (lasts ? event >= target : event == target);
}

fault planned_fault(void) {
    return planned;
}

uint64_t events_counted(void) {
    return events;
}

bool has_struck(void) {
    return target && events >= target;
}

int64_t mappings(void) {
    return mapped;
}

uint64_t threads_started(void) {
    return started;
}

bool fails_with(int error, bool fails) {
    if (fails)
        errno = error;
    return fails;
}

bool allocation_fails(void) {
    return fails_with(ENOMEM, strikes(ALLOCATION) || strikes(EXHAUSTION));
}

bool change_fails(void) {
    if (strikes(KILL))
        raise(SIGKILL);
    return fails_with(EIO, strikes(WRITE)) || fails_with(ENOSPC, strikes(FULL_DISK));
}

/* A signal either ends a transfer before its first byte or leaves it short. */
static bool is_interrupted(size_t *size) {
    if (strikes(INTERRUPTION))
        *size -= *size / 2;
    return fails_with(EINTR, strikes(INTERRUPTION));
}

static bool read_fails(size_t *size) {
    return is_interrupted(size) || fails_with(EIO, strikes(READ));
}

static bool write_fails(size_t *size) {
    /* The next event is the fault, so this write is the last one and only half of it fits. */
    if (armed && (planned == FULL_DISK || planned == KILL) && events + 2 == target)
        *size -= *size / 2;
    return is_interrupted(size) || change_fails();
}

WRAP(void *, malloc, size_t size) {
    return allocation_fails() ? NULL : __real_malloc(size);
}

WRAP(void *, calloc, size_t count, size_t size) {
    return allocation_fails() ? NULL : __real_calloc(count, size);
}

WRAP(void *, realloc, void *block, size_t size) {
    return allocation_fails() ? NULL : __real_realloc(block, size);
}

WRAP(int, open64, const char *path, int flags, ...) {
    bool creates = flags & O_CREAT || (flags & O_TMPFILE) == O_TMPFILE;
    va_list rest;
    va_start(rest, flags);
    mode_t mode = creates ? va_arg(rest, mode_t) : 0;
    va_end(rest);
    if (creates ? change_fails() : fails_with(EMFILE, strikes(READ)))
        return -1;
    return __real_open64(path, flags, mode);
}

WRAP(void *, mmap64, void *place, size_t size, int access, int flags, int file, off_t offset) {
    if (fails_with(ENODEV, strikes(READ)))
        return MAP_FAILED;
    void *bytes = __real_mmap64(place, size, access, flags, file, offset);
    atomic_fetch_add_explicit(&mapped, bytes != MAP_FAILED, memory_order_relaxed);
    return bytes;
}

WRAP(int, munmap, void *place, size_t size) {
    atomic_fetch_sub_explicit(&mapped, 1, memory_order_relaxed);
    return __real_munmap(place, size);
}

WRAP(ssize_t, read, int file, void *bytes, size_t size) {
    return read_fails(&size) ? -1 : __real_read(file, bytes, size);
}

WRAP(ssize_t, pread64, int file, void *bytes, size_t size, off_t offset) {
    return read_fails(&size) ? -1 : __real_pread64(file, bytes, size, offset);
}

WRAP(ssize_t, write, int file, const void *bytes, size_t size) {
    return write_fails(&size) ? -1 : __real_write(file, bytes, size);
}

WRAP(ssize_t, pwrite64, int file, const void *bytes, size_t size, off_t offset) {
    return write_fails(&size) ? -1 : __real_pwrite64(file, bytes, size, offset);
}

/* No test cuts the power, so none needs to wait for the disk. */
WRAP(int, fsync, int file) {
    (void)file;
    return change_fails() ? -1 : 0;
}

WRAP(int, linkat, int old_folder, const char *old, int new_folder, const char *new, int flags) {
    return change_fails() ? -1 : __real_linkat(old_folder, old, new_folder, new, flags);
}

WRAP(int, rename, const char *old, const char *new) {
    return change_fails() ? -1 : __real_rename(old, new);
}

WRAP(int, pthread_create, pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
     void *argument) {
    if (strikes(THREAD_START))
        return EAGAIN;
    atomic_fetch_add_explicit(&started, 1, memory_order_relaxed);
    return __real_pthread_create(thread, attributes, run, argument);
}

WRAP(netcentral_status, netcentral_context_poll, netcentral_context *polled, const char *stage,
     uint64_t done, uint64_t total) {
    /* An extreme option may ask for years of work. */
    bool enough = in_call && planned == EXTREME && has_struck() && ++checks > MOST_CHECKS;
    if (enough || strikes(CANCEL))
        netcentral_context_cancel(ctx);
    return __real_netcentral_context_poll(polled, stage, done, total);
}
