#include "os/text.h"

#include <errno.h>
#include <iconv.h>
#include <locale.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Asking for the C locale allocates nothing in glibc or musl. */
void *nci_os_enter_c_locale(void) {
    locale_t c = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return c ? uselocale(c) : NULL;
}

void nci_os_leave_c_locale(void *previous) {
    if (previous)
        freelocale(uselocale(previous));
}

double nci_os_strtod(const char *text, char **end) {
    void *previous = nci_os_enter_c_locale();
    double value = strtod(text, end);
    nci_os_leave_c_locale(previous);
    return value;
}

const char *nci_os_error_text(int error, char *buffer, size_t size) {
#ifdef __GLIBC__
    return strerror_r(error, buffer, size);
#else
    return strerror_r(error, buffer, size) == 0 ? buffer : "unknown error";
#endif
}

nci_decoder *nci_decoder_new(const char *encoding) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    return (intptr_t)converter == -1 ? NULL : (nci_decoder *)converter;
}

void nci_decoder_free(nci_decoder *decoder) {
    if (decoder)
        iconv_close((iconv_t)decoder);
}

bool nci_decoder_run(nci_decoder *decoder, char **in, size_t *in_count, char **out, size_t *room,
                     bool last) {
    if (iconv((iconv_t)decoder, in, in_count, out, room) == (size_t)-1)
        return errno == EINVAL && !last;
    if (last) /* some converters hold a character back */
        iconv((iconv_t)decoder, NULL, NULL, out, room);
    return true;
}

bool nci_drop_suffix(const char *name, size_t *length, const char *suffix) {
    size_t size = strlen(suffix);
    bool found = *length >= size && strncasecmp(name + *length - size, suffix, size) == 0;
    *length -= found ? size : 0;
    return found;
}

int nci_strncasecmp(const char *a, const char *b, size_t most) {
    return strncasecmp(a, b, most);
}

const void *nci_memmem(const void *bytes, size_t size, const void *part, size_t part_size) {
    return memmem(bytes, size, part, part_size);
}

const void *nci_memrchr(const void *bytes, int byte, size_t size) {
    return memrchr(bytes, byte, size);
}
