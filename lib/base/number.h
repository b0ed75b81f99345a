/* Numbers: their order, and their text, which is the same in every locale. */
#ifndef NCI_BASE_NUMBER_H
#define NCI_BASE_NUMBER_H

#include "base/order.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { NCI_NUMBER_SIZE = 32 };

/* Each takes all `length` bytes or fails; the text need not be terminated. */
bool nci_parse_integer(const char *text, size_t length, uint64_t *value);
bool nci_parse_real(const char *text, size_t length, double *value); /* also "nan" and "inf" */

/* Only an integer that prints back as it was written: "7", but not "007". */
bool nci_parse_plain_integer(const char *text, size_t length, uint64_t *value);

/* Each terminates the text and returns its length. A real reads back exactly. */
size_t nci_format_integer(uint64_t value, char text[NCI_NUMBER_SIZE]);
size_t nci_format_real(double value, char text[NCI_NUMBER_SIZE]);

/* vsnprintf in the C locale. */
void nci_format_list(char *text, size_t size, const char *format, va_list arguments);

/* Orders uint64_t values, for qsort and bsearch. */
static inline int nci_compare_integers(const void *a, const void *b) {
    return NCI_COMPARE(*(const uint64_t *)a, *(const uint64_t *)b);
}

#endif
