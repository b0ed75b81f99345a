#include "base/status.h"

#include "base/number.h"
#include "os/text.h"

#include <errno.h>

const char *nci_stop_name(netcentral_status status) {
    if (status == NETCENTRAL_CANCELLED)
        return "cancelled";
    return status == NETCENTRAL_BUDGET_SPENT ? "budget" : "complete";
}

void nci_set_message(netcentral_context *ctx, const char *format, ...) {
    char text[NCI_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    nci_format_list(text, sizeof text, format, arguments);
    va_end(arguments);
    netcentral_context_fail(ctx, NETCENTRAL_ERROR_BACKEND, text); /* only the text is kept */
}

void nci_set_errno_message(netcentral_context *ctx, const char *action, const char *path) {
    char buffer[128];
    const char *cause = nci_os_error_text(errno, buffer, sizeof buffer);
    nci_set_message(ctx, "cannot %s %s: %s", action, path, cause);
}

void nci_notice(netcentral_context *ctx, const char *format, ...) {
    char text[NCI_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    nci_format_list(text, sizeof text, format, arguments);
    va_end(arguments);
    netcentral_context_notify(ctx, text);
}
