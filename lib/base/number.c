#include "base/number.h"

#include "os/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Longer than the 309 digits of the largest double written out in full. */
enum { LONGEST_REAL = 400 };

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

bool nci_parse_integer(const char *text, size_t length, uint64_t *value) {
    uint64_t sum = 0;
    for (size_t i = 0; i < length; i++) {
        uint64_t digit = (uint64_t)(text[i] - '0');
        if (!is_digit(text[i]) || (i >= 19 && sum > (UINT64_MAX - digit) / 10))
            return false;
        sum = sum * 10 + digit;
    }
    *value = sum;
    return length > 0;
}

bool nci_parse_plain_integer(const char *text, size_t length, uint64_t *value) {
    return !(length > 1 && text[0] == '0') && nci_parse_integer(text, length, value);
}

/* Up to 15 digits and a power of ten are both exact doubles, so one division rounds correctly. */
static bool parse_short_decimal(const char *text, size_t length, double *value) {
    static const double powers[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    bool negative = text[0] == '-', after_point = false;
    size_t digits = 0, decimals = 0;
    int64_t mantissa = 0;
    for (size_t i = negative; i < length; i++) {
        if (is_digit(text[i]) && digits < 15) {
            mantissa = mantissa * 10 + (text[i] - '0');
            digits++;
            decimals += after_point;
        } else if (text[i] == '.' && !after_point) {
            after_point = true;
        } else {
            return false;
        }
    }
    double magnitude = (double)mantissa / powers[decimals];
    *value = negative ? -magnitude : magnitude;
    return digits > 0;
}

bool nci_parse_real(const char *text, size_t length, double *value) {
    if (length == 0 || length >= LONGEST_REAL)
        return false;
    if (parse_short_decimal(text, length, value))
        return true;

    char copy[LONGEST_REAL], *end;
    memcpy(copy, text, length);
    copy[length] = '\0';
    /* strtod would also take leading blanks, hexadecimal and "nan(...)". */
    if ((unsigned char)copy[0] <= ' ' || strpbrk(copy, "xX("))
        return false;
    *value = nci_os_strtod(copy, &end);
    return end == copy + length;
}

size_t nci_format_integer(uint64_t value, char text[NCI_NUMBER_SIZE]) {
    size_t length = 1;
    for (uint64_t rest = value; rest >= 10; rest /= 10)
        length++;
    text[length] = '\0';
    for (size_t i = length; i-- > 0; value /= 10)
        text[i] = (char)('0' + value % 10);
    return length;
}

size_t nci_format_real(double value, char text[NCI_NUMBER_SIZE]) {
    if (value > 0 && value < 1e15 && value == (double)(uint64_t)value)
        return nci_format_integer((uint64_t)value, text);
    void *previous = nci_os_enter_c_locale();
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, NCI_NUMBER_SIZE, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    nci_os_leave_c_locale(previous);
    return strlen(text);
}

void nci_format_list(char *text, size_t size, const char *format, va_list arguments) {
    void *previous = nci_os_enter_c_locale();
    vsnprintf(text, size, format, arguments);
    nci_os_leave_c_locale(previous);
}
