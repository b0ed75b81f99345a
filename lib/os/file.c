#include "os/file.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static nci_file_info info_of(const struct stat *found) {
    return (nci_file_info){S_ISREG(found->st_mode), (uint64_t)found->st_size,
                           (uint64_t)found->st_dev, (uint64_t)found->st_ino};
}

bool nci_os_path_info(const char *path, nci_file_info *info) {
    struct stat found;
    if (stat(path, &found) != 0)
        return false;
    *info = info_of(&found);
    return true;
}

bool nci_os_file_exists(const char *stem, const char *suffix) {
    char path[NCI_PATH_SIZE];
    nci_file_info info;
    return snprintf(path, sizeof path, "%s%s", stem, suffix) < NCI_PATH_SIZE &&
           nci_os_path_info(path, &info) && info.regular;
}

bool nci_os_file_info(int descriptor, nci_file_info *info) {
    struct stat found;
    if (fstat(descriptor, &found) != 0)
        return false;
    *info = info_of(&found);
    return true;
}

size_t nci_os_folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (size_t)(slash - path) + 1 : 0;
}

int nci_os_open(const char *path) {
    return open(path, O_RDONLY | O_CLOEXEC);
}

int nci_os_open_nonblocking(const char *path) {
    return open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
}

int nci_os_duplicate(int descriptor) {
    return fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
}

void nci_os_close(int descriptor) {
    if (descriptor >= 0)
        close(descriptor);
}

/* Counts the bytes of one transfer, and tells whether to go on. */
static bool advance(int64_t transferred, size_t *done) {
    if (transferred == 0)
        errno = EIO; /* the file has shrunk */
    if (transferred > 0)
        *done += (size_t)transferred;
    return transferred > 0 || errno == EINTR;
}

bool nci_os_read_at(int descriptor, uint64_t offset, void *bytes, size_t size) {
    char *start = bytes;
    for (size_t done = 0; done < size;)
        if (!advance(pread(descriptor, start + done, size - done, (off_t)(offset + done)), &done))
            return false;
    return true;
}

bool nci_os_write_at(int descriptor, uint64_t offset, const void *bytes, size_t size) {
    const char *start = bytes;
    for (size_t done = 0; done < size;)
        if (!advance(pwrite(descriptor, start + done, size - done, (off_t)(offset + done)), &done))
            return false;
    return true;
}

bool nci_os_write(int descriptor, const void *bytes, size_t size) {
    const char *start = bytes;
    for (size_t done = 0; done < size;)
        if (!advance(write(descriptor, start + done, size - done), &done))
            return false;
    return true;
}

int64_t nci_os_read_some_at(int descriptor, uint64_t offset, void *bytes, size_t size) {
    return pread(descriptor, bytes, size, (off_t)offset);
}

int64_t nci_os_read_pipe(int descriptor, void *bytes, size_t size, int milliseconds) {
    struct pollfd wait = {.fd = descriptor, .events = POLLIN};
    int ready = poll(&wait, 1, milliseconds);
    if (ready == 0)
        errno = EAGAIN;
    return ready > 0 ? read(descriptor, bytes, size) : -1;
}

int64_t nci_os_position(int descriptor) {
    return lseek(descriptor, 0, SEEK_CUR);
}

const void *nci_os_map(int descriptor, size_t size) {
    void *bytes = mmap(NULL, size, PROT_READ, MAP_SHARED, descriptor, 0);
    return bytes == MAP_FAILED ? NULL : bytes;
}

void nci_os_unmap(const void *bytes, size_t size) {
    munmap((void *)bytes, size);
}

void nci_os_advise(const void *bytes, size_t size, bool random_access) {
    (void)madvise((void *)bytes, size, random_access ? MADV_RANDOM : MADV_NORMAL);
}

bool nci_os_link(const char *path, const char *second) {
    return linkat(AT_FDCWD, path, AT_FDCWD, second, AT_SYMLINK_FOLLOW) == 0;
}

void nci_os_remove(const char *path) {
    unlink(path);
}
