/* A BVGraph is several files, which no rename replaces at once. So while they are replaced, the old
 * ones have a second name, and as long as its properties exist they are what opens. */
#include "storage/bvgraph/bvgraph.h"

#include "storage/bvgraph/files.h"

#include <errno.h>
#include <stdio.h>

/* The last is linked last and removed first, so its presence implies the others. */
static const char *const suffixes[] = {NCI_BV_SUFFIXES("-t"), NCI_BV_SUFFIXES("")};

static bool name_file(const char *stem, const char *mark, size_t file, char path[NCI_PATH_SIZE]) {
    errno = ENAMETOOLONG;
    return snprintf(path, NCI_PATH_SIZE, "%s%s%s", stem, mark, suffixes[file]) < NCI_PATH_SIZE;
}

bool nci_bvgraph_has_earlier(const char *stem) {
    return nci_os_file_exists(stem, NCI_BV_EARLIER ".properties");
}

void nci_bvgraph_drop_earlier(const char *stem) {
    char path[NCI_PATH_SIZE];
    for (size_t file = NCI_LENGTH(suffixes); file-- > 0;)
        if (name_file(stem, NCI_BV_EARLIER, file, path))
            nci_os_remove(path);
}

/* Without hard links the files are replaced one by one, with no backup. */
static bool cannot_have_links(int error) {
    return error == EPERM || error == ENOTSUP || error == EXDEV || error == ENAMETOOLONG;
}

netcentral_status nci_bvgraph_keep_earlier(netcentral_context *ctx, const char *stem) {
    if (nci_bvgraph_has_earlier(stem) || !nci_os_file_exists(stem, ".properties"))
        return NETCENTRAL_OK;
    nci_bvgraph_drop_earlier(stem);
    for (size_t file = 0; file < NCI_LENGTH(suffixes); file++) {
        char path[NCI_PATH_SIZE], second[NCI_PATH_SIZE];
        if (!nci_os_file_exists(stem, suffixes[file]) ||
            (name_file(stem, "", file, path) && name_file(stem, NCI_BV_EARLIER, file, second) &&
             nci_os_link(path, second)))
            continue;
        netcentral_status status =
            cannot_have_links(errno) ? NETCENTRAL_OK : nci_fail_errno(ctx, "replace", path);
        nci_bvgraph_drop_earlier(stem);
        return status;
    }
    return NETCENTRAL_OK;
}
