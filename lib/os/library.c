#include "os/library.h"

#include <dlfcn.h>
#include <string.h>

void *nci_os_load_library(const char *name) {
    return dlopen(name, RTLD_NOW | RTLD_LOCAL);
}

bool nci_os_find_function(void *library, const char *name, void *address) {
    void *function = dlsym(library, name);
    memcpy(address, &function, sizeof function);
    return function != NULL;
}
