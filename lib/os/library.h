/* Shared libraries that are loaded only when they are needed. */
#ifndef NCI_OS_LIBRARY_H
#define NCI_OS_LIBRARY_H

#include <stdbool.h>

/* NULL if it is not installed. It stays loaded, so a second call is quick. */
void *nci_os_load_library(const char *name);

/* Sets the function pointer at `address`. */
bool nci_os_find_function(void *library, const char *name, void *address);

#endif
