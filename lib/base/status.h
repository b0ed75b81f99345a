/* Statuses, messages and notices, and the macros that every file uses. This needs only the
 * context's public functions, so the add-ons compile it in. The command uses its macros. */
#ifndef NCI_BASE_STATUS_H
#define NCI_BASE_STATUS_H

#include <netcentral/backend.h>
#include <netcentral/context.h>

#include <assert.h>
#include <inttypes.h>
#include <stdbool.h>

#define NCI_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
#define NCI_MIN(a, b) ((a) < (b) ? (a) : (b))
#define NCI_MAX(a, b) ((a) > (b) ? (a) : (b))
#define NCI_LENGTH(array) (sizeof(array) / sizeof((array)[0]))

/* For kernels that are compiled once for each case, and for any function that only prefetches:
 * gcc takes that for one without effect, and drops its calls unless they are inlined first. */
#define NCI_ALWAYS_INLINE static inline __attribute__((always_inline))

enum { NCI_MESSAGE_SIZE = 1024 };

void nci_set_message(netcentral_context *ctx, const char *format, ...) NCI_PRINTF(2);

/* Sets the message and yields the status. The arguments may include ctx->message itself, to put a
 * place before a cause. Option keys go in `backticks`, which the command turns into flags. */
#define nci_fail(ctx, status, ...) (nci_set_message(ctx, __VA_ARGS__), (netcentral_status)(status))

/* Fails with NETCENTRAL_ERROR_IO as "cannot ACTION PATH: " and the text for errno. */
#define nci_fail_errno(ctx, action, path)                                                          \
    (nci_set_errno_message(ctx, action, path), (netcentral_status)NETCENTRAL_ERROR_IO)
void nci_set_errno_message(netcentral_context *ctx, const char *action, const char *path);

void nci_notice(netcentral_context *ctx, const char *format, ...) NCI_PRINTF(2);

/* Returns a status other than NETCENTRAL_OK to the caller. Only where nothing needs freeing. */
#define NCI_TRY(call)                                                                              \
    do {                                                                                           \
        netcentral_status outcome_ = (call);                                                       \
        if (outcome_ != NETCENTRAL_OK)                                                             \
            return outcome_;                                                                       \
    } while (0)

/* Opens a public function: refuses a NULL context, or arguments that break the condition. */
#define NCI_REQUIRE(ctx, condition)                                                                \
    do {                                                                                           \
        if (!(ctx))                                                                                \
            return NETCENTRAL_ERROR_ARGUMENT;                                                      \
        if (!(condition))                                                                          \
            return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT, "%s needs %s", __func__, #condition);  \
    } while (0)

/* Comes before NCI_REQUIRE, so that an output handle is NULL after any failure. */
#define NCI_CLEAR(output) ((output) ? (void)(*(output) = NULL) : (void)0)

/* Whether a status ends the work but leaves its partial result good. */
static inline bool nci_is_stop(netcentral_status status) {
    return status == NETCENTRAL_CANCELLED || status == NETCENTRAL_BUDGET_SPENT;
}

/* The scalar "stop" for NETCENTRAL_OK or such a status. */
const char *nci_stop_name(netcentral_status status);

#endif
