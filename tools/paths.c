/* What a word of the command line points to. */
#include "cli.h"

#include <string.h>
#include <strings.h>

bool cli_starts_with(const char *text, const char *start) {
    return strncasecmp(text, start, strlen(start)) == 0;
}

const char *cli_find_url(const char *location) {
    const char *plus = strchr(location, '+');
    while (plus && !cli_starts_with(plus, "+http://") && !cli_starts_with(plus, "+https://"))
        plus = strchr(plus + 1, '+');
    return plus;
}

int cli_standard_stream(const nci_file_info *info) {
    nci_file_info stream;
    for (int descriptor = NCI_STDOUT; descriptor <= NCI_STDERR; descriptor++)
        if (nci_os_file_info(descriptor, &stream) && nci_os_is_same_file(info, &stream))
            return descriptor;
    return -1;
}
