/* Atomic replacement of a file: the new one is written beside it, synced and renamed. After false
 * or -1, errno holds the cause. */
#ifndef NCI_OS_REPLACE_H
#define NCI_OS_REPLACE_H

#include "os/file.h"

/* Zeroed, it is closed. */
typedef struct nci_replacement {
    int descriptor;
    char path[NCI_PATH_SIZE];      /* the file to replace; empty while closed */
    char temporary[NCI_PATH_SIZE]; /* the new file's name until the commit; empty if it has none */
} nci_replacement;

/* The file that a chain of symbolic links ends in, which need not exist. */
bool nci_os_follow_links(const char *path, char resolved[NCI_PATH_SIZE]);

/* Whether the file is writable, or does not exist. */
bool nci_os_may_replace(const char *path);

/* `resolved` comes from nci_os_follow_links. The new file gets the old one's permissions. */
bool nci_replacement_open(nci_replacement *file, const char *resolved);
bool nci_replacement_sync(const nci_replacement *file);

/* Gives the new file its temporary name, if it has none. That must come before the commit. */
bool nci_replacement_name(nci_replacement *file);
bool nci_replacement_commit(nci_replacement *file);

/* Removes a new file that was not committed. */
void nci_replacement_close(nci_replacement *file);

/* What cannot be replaced: a pipe, a device, "-" for standard output, or /dev/fd/N. */
bool nci_os_is_written_in_place(const char *path);
int nci_os_open_in_place(const char *path);

/* Whether writing `output` would replace the file that `input` names, which may be "-". */
bool nci_os_would_replace(const char *output, const char *input);

/* Opens a file without a name for reading and writing. It lies in the folder of `near`, or in
 * $TMPDIR if that is NULL or is written in place. `place` tells which, for a message. */
int nci_os_open_scratch(const char *near, char place[NCI_PATH_SIZE]);

/* Makes a new name survive a power cut, where the file system allows. */
void nci_os_sync_folder_of(const char *path);

#endif
