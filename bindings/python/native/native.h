/* What ctypes cannot do well: Ctrl-C, exceptions in callbacks, and loops over many names.
 * The functions marked NETCENTRAL_API are called through ctypes, without the GIL. */
#ifndef NCPY_NATIVE_H
#define NCPY_NATIVE_H

#include <netcentral/arrow.h>
#include <netcentral/backend.h>
#include <netcentral/context.h>
#include <netcentral/result.h>

#include <stdbool.h>

/* interrupt.c. Until ncpy_unwatch, SIGINT cancels `ctx` before it reaches Python's handler. Returns
 * the context that was watched before, for ncpy_unwatch. For the main thread only. */
netcentral_context *ncpy_watch(netcentral_context *ctx);
void ncpy_unwatch(netcentral_context *outer);

/* module.c. Calls a method of a Python object from within `run`, with arguments as for
 * Py_BuildValue. An exception cancels the library's call, and `run` raises it again. */
netcentral_status ncpy_forward(void *object, const char *method, const char *format, ...);

/* backends.c. A graph answered by a _backend.Adapter, which must outlive it. */
NETCENTRAL_API netcentral_status ncpy_graph_from_adapter(netcentral_context *ctx, void *adapter,
                                                         uint64_t flags, uint64_t node_count,
                                                         uint64_t batch_size, int32_t has_degree,
                                                         int32_t has_random,
                                                         netcentral_graph **graph);

/* A copy of a graph with the ids 0 to n-1 under other names, with or without its edges. */
NETCENTRAL_API netcentral_status ncpy_graph_renamed(netcentral_context *ctx,
                                                    netcentral_graph *graph,
                                                    const char *const *names, int32_t with_edges,
                                                    netcentral_graph **renamed);

/* A netcentral_output_fn that hands each part of the result to the method `receive` of `receiver`.
 */
NETCENTRAL_API netcentral_status ncpy_receive_rows(void *receiver, const char *output,
                                                   netcentral_result *rows);

/* The same as a netcentral_rows_fn. */
NETCENTRAL_API netcentral_status ncpy_receive_part(void *receiver, netcentral_result *rows);

/* columnar.c. The callbacks for netcentral_context_set_columnar, whose `user` is a _columnar.Files.
 */
netcentral_status ncpy_read_columnar(void *files, netcentral_context *ctx,
                                     const netcentral_columnar_file *file,
                                     struct ArrowArrayStream *stream);
netcentral_status ncpy_write_columnar(void *files, netcentral_context *ctx,
                                      const netcentral_columnar_file *file,
                                      struct ArrowArrayStream *stream);

/* The wire from netcentral._child to the command, as in addons/parquet/wire.h. */
NETCENTRAL_API int32_t ncpy_child_send(struct ArrowArrayStream *stream);
NETCENTRAL_API void ncpy_child_receive(struct ArrowArrayStream *stream);
NETCENTRAL_API int32_t ncpy_child_end(int32_t code, const char *message);

/* arrow.c: functions of the module. */
#ifdef Py_PYTHON_H
PyObject *ncpy_new_stream(PyObject *module, PyObject *unused);
PyObject *ncpy_stream_address(PyObject *module, PyObject *capsule);
PyObject *ncpy_lend(PyObject *module, PyObject *given);
#endif

/* texts.c. The nodes' names, or their attribute `key`, joined in one buffer for ncpy_free. Each
 * ends in a NUL; a missing one is empty, with present[i] = 0. */
NETCENTRAL_API netcentral_status ncpy_node_texts(netcentral_context *ctx, netcentral_graph *graph,
                                                 const char *key, const uint64_t *nodes,
                                                 size_t count, uint8_t *present, char **joined,
                                                 size_t *size);
NETCENTRAL_API void ncpy_free(void *memory);

/* The nodes' names as numbers; -1 for one that is not a plain integer below 2^63. */
NETCENTRAL_API netcentral_status ncpy_node_numbers(netcentral_context *ctx, netcentral_graph *graph,
                                                   const uint64_t *nodes, size_t count,
                                                   int64_t *numbers);

/* The ids for `names`, or for `numbers` if that is NULL. If it `skips`, a name that the graph lacks
 * gets NETCENTRAL_UNLIMITED. */
NETCENTRAL_API netcentral_status ncpy_find_nodes(netcentral_context *ctx, netcentral_graph *graph,
                                                 const char *const *names, const int64_t *numbers,
                                                 size_t count, int32_t skips, uint64_t *nodes);

/* Numbers a column's distinct pointers in order of appearance. firsts[c] is the first row with the
 * code c, for c below *distinct. */
NETCENTRAL_API netcentral_status ncpy_encode_pointers(netcentral_context *ctx,
                                                      const uintptr_t *pointers, size_t count,
                                                      size_t *codes, size_t *firsts,
                                                      size_t *distinct);

#endif
