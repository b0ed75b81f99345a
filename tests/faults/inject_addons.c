/* The faults of what only the add-on libraries call. */
#include "faults/addons.h"

#include <errno.h>
#include <stdio.h>
#include <sys/types.h>

static bool has_synced;

void begin_addon_scenario(void) {
    has_synced = false;
}

WRAP(char *, strdup, const char *text) {
    return allocation_fails() ? NULL : __real_strdup(text);
}

WRAP(char *, strndup, const char *text, size_t most) {
    return allocation_fails() ? NULL : __real_strndup(text, most);
}

WRAP(FILE *, fopen64, const char *path, const char *mode) {
    return fails_with(EMFILE, strikes(READ)) ? NULL : __real_fopen64(path, mode);
}

WRAP(int, ftruncate64, int file, off_t size) {
    return change_fails() ? -1 : __real_ftruncate64(file, size);
}

/* Later ones come by the clock. */
WRAP(int, fdatasync, int file) {
    (void)file;
    bool first = !has_synced;
    has_synced = true;
    return first && change_fails() ? -1 : 0;
}
