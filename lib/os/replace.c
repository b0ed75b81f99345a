/* Where the system allows it, the temporary file has no name until it is complete, so that not
 * even a killed process leaves anything behind. */
#include "os/replace.h"

#include "os/system.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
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
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++) {
        size_t length = strlen(folders[i]);
        if (strncmp(path, folders[i], length) != 0 || !path[length] ||
            path[length + strspn(path + length, "0123456789")])
            continue;
        unsigned long long number = strtoull(path + length, NULL, 10);
        return number <= INT_MAX ? (int)number : -1;
    }
    return -1;
}

bool nci_os_follow_links(const char *path, char resolved[NCI_PATH_SIZE]) {
    errno = ENAMETOOLONG;
    if (strlen(path) >= NCI_PATH_SIZE - NAME_ROOM)
        return false;
    memcpy(resolved, path, strlen(path) + 1);
    for (int links = 0; links < MAX_LINKS; links++) {
        char link[NCI_PATH_SIZE];
        ssize_t length = named_descriptor(resolved) < 0 ? readlink(resolved, link, sizeof link) : 0;
        if (length <= 0)
            return true;
        size_t kept = link[0] == '/' ? 0 : nci_os_folder_length(resolved);
        errno = ENAMETOOLONG;
        if (kept + (size_t)length >= NCI_PATH_SIZE - NAME_ROOM)
            return false;
        memcpy(resolved + kept, link, (size_t)length);
        resolved[kept + (size_t)length] = '\0';
    }
    errno = ELOOP;
    return false;
}

bool nci_os_is_written_in_place(const char *path) {
    char resolved[NCI_PATH_SIZE];
    struct stat info;
    return (nci_os_follow_links(path, resolved) && named_descriptor(resolved) >= 0) ||
           (stat(path, &info) == 0 && !S_ISREG(info.st_mode));
}

int nci_os_open_in_place(const char *path) {
    char resolved[NCI_PATH_SIZE];
    int inherited = nci_os_follow_links(path, resolved) ? named_descriptor(resolved) : -1;
    return inherited >= 0 ? nci_os_duplicate(inherited)
                          : open(path, O_WRONLY | O_NOCTTY | O_CLOEXEC);
}

bool nci_os_may_replace(const char *path) {
    return access(path, W_OK) == 0 || errno == ENOENT;
}

bool nci_os_would_replace(const char *output, const char *input) {
    nci_file_info out, in;
    return !nci_os_is_written_in_place(output) && nci_os_path_info(output, &out) &&
           (strcmp(input, "-") == 0 ? nci_os_file_info(NCI_STDIN, &in)
                                    : nci_os_path_info(input, &in)) &&
           nci_os_is_same_file(&in, &out);
}

static int open_folder_of(const char *path, int flags, mode_t mode) {
    char folder[NCI_PATH_SIZE];
    snprintf(folder, sizeof folder, "%.*s.", (int)nci_os_folder_length(path), path);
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
static int claim_name(const char *near, int nameless, mode_t mode, char name[NCI_PATH_SIZE]) {
    uint64_t number = nci_os_process_id() << 40 ^ (uint64_t)(nci_os_date() * 1e6);
    char handle[NAME_ROOM];
    snprintf(handle, sizeof handle, "/proc/self/fd/%d", nameless);
    for (int tries = 0; tries < NAME_TRIES; tries++) {
        snprintf(name, NCI_PATH_SIZE, "%.*s.netcentral-%016" PRIx64,
                 (int)nci_os_folder_length(near), near, number++);
        int descriptor = nameless;
        if (nameless < 0)
            descriptor = open(name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        else if (!nci_os_link(handle, name))
            descriptor = -1;
        if (descriptor >= 0 || errno != EEXIST)
            return descriptor;
    }
    return -1;
}

bool nci_replacement_name(nci_replacement *file) {
    if (file->temporary[0])
        return true;
    int descriptor = claim_name(file->path, file->descriptor, 0666, file->temporary);
    if (descriptor >= 0)
        file->descriptor = descriptor;
    else
        file->temporary[0] = '\0';
    return descriptor >= 0;
}

bool nci_replacement_open(nci_replacement *file, const char *resolved) {
    assert(!file->path[0] && resolved[0] && strlen(resolved) < NCI_PATH_SIZE - NAME_ROOM);
    memcpy(file->path, resolved, strlen(resolved) + 1);
    file->descriptor = open_nameless(resolved, 0666);
    if (file->descriptor < 0 && !nci_replacement_name(file))
        return false;
    struct stat old;
    if (stat(resolved, &old) == 0) /* some file systems have no permissions to keep */
        (void)fchmod(file->descriptor, old.st_mode & 0777);
    return true;
}

bool nci_replacement_sync(const nci_replacement *file) {
    return fsync(file->descriptor) == 0 || errno == EINVAL;
}

void nci_os_sync_folder_of(const char *path) {
    char resolved[NCI_PATH_SIZE];
    int folder = nci_os_follow_links(path, resolved) ? open_folder_of(resolved, O_RDONLY, 0) : -1;
    if (folder >= 0) {
        (void)fsync(folder);
        close(folder);
    }
}

bool nci_replacement_commit(nci_replacement *file) {
    assert(file->temporary[0]);
    if (rename(file->temporary, file->path) != 0)
        return false;
    file->temporary[0] = '\0';
    /* The file is in place by now, so a folder that cannot be synced is no failure. */
    nci_os_sync_folder_of(file->path);
    return true;
}

void nci_replacement_close(nci_replacement *file) {
    if (file->path[0])
        nci_os_close(file->descriptor);
    if (file->temporary[0])
        unlink(file->temporary);
    file->path[0] = file->temporary[0] = '\0';
}

int nci_os_open_scratch(const char *near, char place[NCI_PATH_SIZE]) {
    if (!near || nci_os_is_written_in_place(near) || !nci_os_follow_links(near, place)) {
        const char *folder = getenv("TMPDIR");
        snprintf(place, NCI_PATH_SIZE - NAME_ROOM, "%s/", folder && *folder ? folder : "/tmp");
    }
    char name[NCI_PATH_SIZE];
    int descriptor = open_nameless(place, 0600);
    if (descriptor < 0 && (descriptor = claim_name(place, -1, 0600, name)) >= 0)
        unlink(name);
    return descriptor;
}
