/* Graphs from files. docs/formats.md lists the formats, the rules for text, and the limits. */
#ifndef NETCENTRAL_IO_H
#define NETCENTRAL_IO_H

#include <netcentral/graph.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Opens a graph in any known format, which is found by content, also inside gzip, zstd or a zip of
 * one file. What was guessed or ignored is told through the context's notices.
 * @param path "-" is standard input.
 * Options: table "open".
 * @returns NETCENTRAL_ERROR_UNSUPPORTED if this build or version cannot read the file;
 *   NETCENTRAL_ERROR_NOT_FOUND if no edge has the "weight" that the options name.
 * Cost: a store or a BVGraph is mapped in O(1); other formats are read into memory in O(size).
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_graph_open(netcentral_context *ctx, const char *path,
                                                       const netcentral_options *options,
                                                       netcentral_graph **graph);

/* As netcentral_graph_open, for the bytes of a file. A BVGraph, being several files, cannot be
 * opened this way.
 * Options: table "open".
 * @returns As netcentral_graph_open.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_graph_parse(netcentral_context *ctx, const void *bytes,
                                                        size_t size,
                                                        const netcentral_options *options,
                                                        netcentral_graph **graph);

/* Writes the file that opening `input` and saving it as `output` would. If that is a store, edges
 * that do not fit in memory (the context's limit, or the machine's) are sorted on disk beside it.
 * @param output An existing one is untouched after a failure. It may be the input only if both are
 *   a store, or both a BVGraph.
 * Options: tables "open" and "save".
 * @returns As netcentral_graph_open and netcentral_graph_save; NETCENTRAL_ERROR_OPTION if the
 *   output would overwrite an input.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_graph_convert(netcentral_context *ctx,
                                                          const char *input, const char *output,
                                                          const netcentral_options *open_options,
                                                          const netcentral_options *save_options);

#ifdef __cplusplus
}
#endif

#endif
