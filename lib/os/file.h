/* Files by path and by descriptor. After false or -1, errno holds the cause. No descriptor is
 * inherited by a program that the process starts. */
#ifndef NCI_OS_FILE_H
#define NCI_OS_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { NCI_PATH_SIZE = 4096 };
enum { NCI_STDIN, NCI_STDOUT, NCI_STDERR };

typedef struct nci_file_info {
    bool regular;
    uint64_t size;
    uint64_t device, inode;
} nci_file_info;

bool nci_os_path_info(const char *path, nci_file_info *info); /* follows links */
bool nci_os_file_info(int descriptor, nci_file_info *info);
bool nci_os_file_exists(const char *stem,
                        const char *suffix); /* a regular one of that joined name */

static inline bool nci_os_is_same_file(const nci_file_info *a, const nci_file_info *b) {
    return a->device == b->device && a->inode == b->inode;
}

/* The length of a path up to and including its last separator. */
size_t nci_os_folder_length(const char *path);

/* Both open for reading. Only the first waits for the writer of a named pipe. */
int nci_os_open(const char *path);
int nci_os_open_nonblocking(const char *path);
int nci_os_duplicate(int descriptor);
void nci_os_close(int descriptor); /* -1 is allowed */

/* Each transfers all `size` bytes, through short transfers and signals. */
bool nci_os_read_at(int descriptor, uint64_t offset, void *bytes, size_t size);
bool nci_os_write_at(int descriptor, uint64_t offset, const void *bytes, size_t size);
bool nci_os_write(int descriptor, const void *bytes, size_t size);

/* Each makes one attempt and returns the bytes read, 0 at the end, or -1. errno is EINTR after a
 * signal, and EAGAIN if a pipe stayed empty for that long. */
int64_t nci_os_read_some_at(int descriptor, uint64_t offset, void *bytes, size_t size);
int64_t nci_os_read_pipe(int descriptor, void *bytes, size_t size, int milliseconds);

int64_t nci_os_position(int descriptor);

/* Maps the start of a file for reading; NULL on failure. */
const void *nci_os_map(int descriptor, size_t size);
void nci_os_unmap(const void *bytes, size_t size);

/* Turns read-ahead off for random access, or on again. */
void nci_os_advise(const void *bytes, size_t size, bool random_access);

/* Gives a file a second name. */
bool nci_os_link(const char *path, const char *second);
void nci_os_remove(const char *path);

#endif
