/* Tables to and from other libraries, through the Arrow C data and stream interfaces.
 * docs/tables.md lists the types, and which of them cross without a copy. */
#ifndef NETCENTRAL_ARROW_H
#define NETCENTRAL_ARROW_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The Arrow specification fixes these declarations and their guards. */

#ifndef ARROW_C_DATA_INTERFACE
#define ARROW_C_DATA_INTERFACE

#define ARROW_FLAG_DICTIONARY_ORDERED 1
#define ARROW_FLAG_NULLABLE 2
#define ARROW_FLAG_MAP_KEYS_SORTED 4

struct ArrowSchema {
    const char *format;
    const char *name;
    const char *metadata;
    int64_t flags;
    int64_t n_children;
    struct ArrowSchema **children;
    struct ArrowSchema *dictionary;
    void (*release)(struct ArrowSchema *);
    void *private_data;
};

struct ArrowArray {
    int64_t length;
    int64_t null_count;
    int64_t offset;
    int64_t n_buffers;
    int64_t n_children;
    const void **buffers;
    struct ArrowArray **children;
    struct ArrowArray *dictionary;
    void (*release)(struct ArrowArray *);
    void *private_data;
};

#endif

#ifndef ARROW_C_STREAM_INTERFACE
#define ARROW_C_STREAM_INTERFACE

struct ArrowArrayStream {
    int (*get_schema)(struct ArrowArrayStream *, struct ArrowSchema *out);
    int (*get_next)(struct ArrowArrayStream *, struct ArrowArray *out);
    const char *(*get_last_error)(struct ArrowArrayStream *);
    void (*release)(struct ArrowArrayStream *);
    void *private_data;
};

#endif

/* Lends a table's columns as a stream of one batch, without a copy. The summary is a table too, and
 * is exported separately.
 * @param graph If not NULL, columns of nodes leave as their names in this graph; else as ids.
 * @param stream It, its schema, its batch and each of their children may be released in any order
 *   and on any thread, and may outlive the result, the graph and the context. After a failure its
 *   `release` is NULL.
 * @returns NETCENTRAL_ERROR_NOT_FOUND if the graph lacks a node.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_result_export(netcentral_context *ctx,
                                                          const netcentral_result *result,
                                                          netcentral_graph *graph,
                                                          struct ArrowArrayStream *stream);

/* Reads a stream to its end into a table. It takes integers, floats, booleans and text, plain or in
 * dictionaries, and lists of text. A stream that is not of structs is one column.
 * @param stream Is released by this call, also when it fails.
 * @param result Its summary is empty. If there is just one batch, it may borrow from that, and then
 *   releases it when the last reference goes, on that thread.
 * @returns NETCENTRAL_ERROR_UNSUPPORTED for a column of another type; NETCENTRAL_ERROR_FORMAT for
 *   malformed arrays, a repeated name or a NUL in text; NETCENTRAL_ERROR_BACKEND if the stream
 *   fails.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_result_import(netcentral_context *ctx,
                                                          struct ArrowArrayStream *stream,
                                                          netcentral_result **result);

/* As netcentral_result_import, for a single batch.
 * @param schema Stays the caller's.
 * @param array Is taken over, also when the call fails: its `release` is NULL afterwards.
 * @returns As netcentral_result_import.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_result_import_array(netcentral_context *ctx,
                                                                const struct ArrowSchema *schema,
                                                                struct ArrowArray *array,
                                                                netcentral_result **result);

/* The formats of files that hold Arrow tables. */
enum { NETCENTRAL_PARQUET = 1, NETCENTRAL_ARROW_FILE = 2, NETCENTRAL_ARROW_STREAM = 3 };

/* An open file for a netcentral_columnar_fn. Later releases may add fields at the end. */
typedef struct netcentral_columnar_file {
    int32_t format;
    int32_t descriptor; /* of a regular file, at its start; the library closes it */
    uint64_t threads;   /* the most to use */
    uint64_t memory;    /* the most bytes to use */
} netcentral_columnar_file;

/* Turns a file into a stream of valid struct arrays, or writes a stream to an empty file. A failure
 * goes through netcentral_context_fail. The library releases a stream that is read, within its
 * call; the error code ENOMEM there means lack of memory, and any other a damaged file. A stream to
 * write is only lent, and is read on the calling thread. */
typedef netcentral_status (*netcentral_columnar_fn)(void *user, netcentral_context *ctx,
                                                    const netcentral_columnar_file *file,
                                                    struct ArrowArrayStream *stream);

/* Sets the callbacks through which every call reads and writes Parquet and Arrow IPC files. Unless
 * both are set, it refuses them with NETCENTRAL_ERROR_UNSUPPORTED. netcentral_parquet_attach sets
 * a ready pair.
 * @since 1.1 */
NETCENTRAL_API void netcentral_context_set_columnar(netcentral_context *ctx,
                                                    netcentral_columnar_fn read,
                                                    netcentral_columnar_fn write, void *user);

/* Writes a stream, such as that of netcentral_result_export, as Parquet or Arrow IPC. The file
 * appears whole or not at all.
 * @param stream Is released by this call, also when it fails.
 * @param path Ends in .parquet, in .arrow or .feather for Arrow's file form, or in .arrows for its
 *   stream form.
 * @returns NETCENTRAL_ERROR_OPTION for another extension; NETCENTRAL_ERROR_UNSUPPORTED without the
 *   callbacks of netcentral_context_set_columnar.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_stream_save(netcentral_context *ctx,
                                                        struct ArrowArrayStream *stream,
                                                        const char *path);

#ifdef __cplusplus
}
#endif

#endif
