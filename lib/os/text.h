/* Locales, character encodings, and the string functions that ISO C lacks. */
#ifndef NCI_OS_TEXT_H
#define NCI_OS_TEXT_H

#include <stdbool.h>
#include <stddef.h>

/* Switches the calling thread to the C locale, and back to what the first call returned. */
void *nci_os_enter_c_locale(void);
void nci_os_leave_c_locale(void *previous);

double nci_os_strtod(const char *text, char **end); /* in the C locale */

/* The text for an errno, in `buffer` or in static storage. */
const char *nci_os_error_text(int error, char *buffer, size_t size);

/* Converts an encoding to UTF-8. */
typedef struct nci_decoder nci_decoder;

nci_decoder *nci_decoder_new(const char *encoding); /* NULL if the system does not know it */
void nci_decoder_free(nci_decoder *decoder);        /* NULL is allowed */

/* Advances both pointers and lowers both counts. Unless the input is the `last`, an incomplete
 * character is left in it. False at bytes that are not of the encoding. */
bool nci_decoder_run(nci_decoder *decoder, char **in, size_t *in_count, char **out, size_t *room,
                     bool last);

/* Whether the first *length bytes of `name` end in the suffix, in any case. If so, it is taken off
 * *length. */
bool nci_drop_suffix(const char *name, size_t *length, const char *suffix);

/* strncasecmp, memmem and memrchr. */
int nci_strncasecmp(const char *a, const char *b, size_t most);
const void *nci_memmem(const void *bytes, size_t size, const void *part, size_t part_size);
const void *nci_memrchr(const void *bytes, int byte, size_t size);

#endif
