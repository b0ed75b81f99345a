/* Where the system allows it, the temporary file has no name until it is complete, so that not
 * even a killed process leaves anything behind. */
#include "formats/bytes/target.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/random.h"
#include "formats/bytes/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { MAX_LINKS = 40, NAME_TRIES = 100, NAME_ROOM = 40 };

/* The descriptor that a path stands for, or -1. Opening such a path again would lose the position
 * of a redirection like >>, and renaming would replace the file behind it. */
static int named_descriptor(const char *path) {
    if (!strcmp(path, "-") || !strcmp(path, "/dev/stdout"))
        return STDOUT_FILENO;
    if (!strcmp(path, "/dev/stderr"))
        return STDERR_FILENO;
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    for (size_t i = 0; i < NCI_LENGTH(folders); i++) {
        size_t length = strlen(folders[i]);
        uint64_t number;
        if (!strncmp(path, folders[i], length) &&
            nci_parse_integer(path + length, strlen(path + length), &number) && number <= INT_MAX)
            return (int)number;
    }
    return -1;
}

static size_t folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (size_t)(slash - path) + 1 : 0;
}

/* The file that a chain of symbolic links ends in, which need not exist. */
static bool follow_links(const char *path, char resolved[PATH_MAX]) {
    errno = ENAMETOOLONG;
    if (strlen(path) >= PATH_MAX - NAME_ROOM)
        return false;
    memcpy(resolved, path, strlen(path) + 1);
    for (int links = 0; links < MAX_LINKS; links++) {
        char link[PATH_MAX];
        ssize_t length = named_descriptor(resolved) < 0 ? readlink(resolved, link, sizeof link) : 0;
        if (length <= 0)
            return true;
        size_t kept = link[0] == '/' ? 0 : folder_length(resolved);
        errno = ENAMETOOLONG;
        if (kept + (size_t)length >= PATH_MAX - NAME_ROOM)
            return false;
        memcpy(resolved + kept, link, (size_t)length);
        resolved[kept + (size_t)length] = '\0';
    }
    errno = ELOOP;
    return false;
}

bool nci_is_written_in_place(const char *path) {
    char resolved[PATH_MAX];
    struct stat info;
    return (follow_links(path, resolved) && named_descriptor(resolved) >= 0) ||
           (stat(path, &info) == 0 && !S_ISREG(info.st_mode));
}

bool nci_would_replace(const char *output, const char *input) {
    struct stat out, in;
    return !nci_is_written_in_place(output) && stat(output, &out) == 0 &&
           (strcmp(input, "-") == 0 ? fstat(STDIN_FILENO, &in) : stat(input, &in)) == 0 &&
           in.st_dev == out.st_dev && in.st_ino == out.st_ino;
}

static int open_folder_of(const char *path, int flags, mode_t mode) {
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s.", (int)folder_length(path), path);
    return open(folder, flags | O_CLOEXEC, mode);
}

static int open_nameless(const char *near, mode_t mode) {
#ifdef O_TMPFILE
    if (access("/proc/self/fd", X_OK) == 0) /* the only way to name it later */
        return open_folder_of(near, O_TMPFILE | O_RDWR, mode);
#else
    (void)near;
    (void)mode;
#endif
    return -1;
}

/* Finds a free name beside `near` for the nameless file, or for a new one if that is -1. Returns
 * the file's descriptor, or -1. */
static int claim_name(const char *near, int nameless, mode_t mode, char name[PATH_MAX]) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    nci_random random = nci_random_stream((uint64_t)getpid(), (uint64_t)now.tv_nsec);
    char handle[NAME_ROOM];
    snprintf(handle, sizeof handle, "/proc/self/fd/%d", nameless);
    for (int tries = 0; tries < NAME_TRIES; tries++) {
        snprintf(name, PATH_MAX, "%.*s.netcentral-%016" PRIx64, (int)folder_length(near), near,
                 nci_random_bits(&random));
        int descriptor = nameless;
        if (nameless < 0)
            descriptor = open(name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        else if (linkat(AT_FDCWD, handle, AT_FDCWD, name, AT_SYMLINK_FOLLOW) != 0)
            descriptor = -1;
        if (descriptor >= 0 || errno != EEXIST)
            return descriptor;
    }
    return -1;
}

static netcentral_status name_temporary(netcentral_context *ctx, nci_target *target) {
    char *name = NCI_NEW_RAW(ctx, char, PATH_MAX);
    if (!name)
        return NETCENTRAL_ERROR_MEMORY;
    int descriptor = claim_name(target->path, target->descriptor, 0666, name);
    if (descriptor < 0) {
        nci_set_errno_message(ctx, "create", target->path);
        nci_free(name);
        return NETCENTRAL_ERROR_IO;
    }
    target->descriptor = descriptor;
    target->temporary = name;
    return NETCENTRAL_OK;
}

netcentral_status nci_target_open(netcentral_context *ctx, const char *path, nci_target *target) {
    *target = (nci_target){.descriptor = -1};
    char resolved[PATH_MAX];
    if (!*path)
        return nci_fail(ctx, NETCENTRAL_ERROR_IO, "the name of the output file is empty");
    if (!follow_links(path, resolved))
        return nci_fail_errno(ctx, "create", path);
    if (nci_is_written_in_place(path)) {
        int inherited = named_descriptor(resolved);
        target->descriptor = inherited >= 0 ? fcntl(inherited, F_DUPFD_CLOEXEC, 0)
                                            : open(path, O_WRONLY | O_NOCTTY | O_CLOEXEC);
        return target->descriptor < 0 ? nci_fail_errno(ctx, "write", path) : NETCENTRAL_OK;
    }

    struct stat old;
    bool replaces = stat(resolved, &old) == 0;
    if (replaces ? access(resolved, W_OK) != 0 : errno != ENOENT)
        return nci_fail_errno(ctx, "write", path);
    target->path = nci_copy_text(ctx, resolved, strlen(resolved));
    if (!target->path)
        return NETCENTRAL_ERROR_MEMORY;
    target->descriptor = open_nameless(resolved, 0666);
    if (target->descriptor < 0)
        NCI_TRY(name_temporary(ctx, target));
    if (replaces) /* some file systems have no permissions to keep */
        (void)fchmod(target->descriptor, old.st_mode & 0777);
    return NETCENTRAL_OK;
}

bool nci_target_sync(const nci_target *target) {
    return !target->path || fsync(target->descriptor) == 0 || errno == EINVAL;
}

netcentral_status nci_target_prepare(netcentral_context *ctx, nci_target *target) {
    return target->path && !target->temporary ? name_temporary(ctx, target) : NETCENTRAL_OK;
}

netcentral_status nci_target_commit(netcentral_context *ctx, nci_target *target) {
    if (!target->path)
        return NETCENTRAL_OK;
    NCI_TRY(nci_target_prepare(ctx, target));
    if (rename(target->temporary, target->path) != 0)
        return nci_fail_errno(ctx, "replace", target->path);
    nci_free(target->temporary);
    target->temporary = NULL;

    /* The file is in place by now, so a folder that cannot be synced is no failure. */
    int folder = open_folder_of(target->path, O_RDONLY, 0);
    if (folder >= 0) {
        (void)fsync(folder);
        close(folder);
    }
    return NETCENTRAL_OK;
}

void nci_target_close(nci_target *target) {
    if (target->descriptor >= 0)
        close(target->descriptor);
    if (target->temporary)
        unlink(target->temporary);
    nci_free(target->temporary);
    nci_free(target->path);
    *target = (nci_target){.descriptor = -1};
}

netcentral_status nci_scratch_open(netcentral_context *ctx, const char *near, int *descriptor) {
    char place[PATH_MAX], name[PATH_MAX];
    if (!near || nci_is_written_in_place(near) || !follow_links(near, place)) {
        const char *folder = getenv("TMPDIR");
        snprintf(place, sizeof place - NAME_ROOM, "%s/", folder && *folder ? folder : "/tmp");
    }
    *descriptor = open_nameless(place, 0600);
    if (*descriptor >= 0)
        return NETCENTRAL_OK;
    *descriptor = claim_name(place, -1, 0600, name);
    if (*descriptor < 0)
        return nci_fail_errno(ctx, "create a scratch file beside", place);
    unlink(name);
    return NETCENTRAL_OK;
}

bool nci_write_fully(int descriptor, const void *bytes, size_t size) {
    for (const char *next = bytes; size > 0;) {
        ssize_t written = write(descriptor, next, size);
        if (written < 0 && errno != EINTR)
            return false;
        if (written > 0) {
            next += written;
            size -= (size_t)written;
        }
    }
    return true;
}
