/* The add-on for Parquet and Arrow IPC files. Link libnetcentral-parquet. */
#ifndef NETCENTRAL_PARQUET_H
#define NETCENTRAL_PARQUET_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Lets every call with this context read and write Parquet and Arrow IPC files. For each file a
 * child process runs Apache Arrow's libraries, and ends within the call. So their threads and the
 * libraries that they need stay out of the caller's process, and no file can crash it.
 * @param command The path of the program netcentral-parquet and any first arguments, up to 8 words
 *   and then NULL. It is borrowed for the life of the context. NULL means the installed program.
 * @since 1.1 */
NETCENTRAL_API void netcentral_parquet_attach(netcentral_context *ctx, const char *const *command);

#ifdef __cplusplus
}
#endif

#endif
