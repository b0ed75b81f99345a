/* Graphs from files. docs/formats.md lists the formats, the rules for text, and the limits. */
#ifndef NETCENTRAL_IO_H
#define NETCENTRAL_IO_H

#include <netcentral/arrow.h>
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

/* Makes a graph of a table of edges, or of a matrix. Its columns get their meaning as those of a
 * file do. Columns of types that no netcentral_result holds are ignored.
 * @param node_count If not 0, the nodes are 0 to node_count - 1, with or without edges.
 * @param stream Released in any case.
 * Options: table "open".
 * @returns As netcentral_graph_open; NETCENTRAL_ERROR_BACKEND if the stream fails.
 * Cost: O(size), and the table is never all in memory.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_graph_from_arrow(netcentral_context *ctx,
                                                             uint64_t node_count,
                                                             struct ArrowArrayStream *stream,
                                                             const netcentral_options *options,
                                                             netcentral_graph **graph);

/* Tells how netcentral_graph_from_arrow would take a table, from its first 1,001 rows. This is for
 * a caller that has its own names for the nodes.
 * @param stream Released in any case.
 * Options: table "open".
 * @returns No rows, and the scalars "matrix" and "bipartite"; and "source", "target", "weight",
 *   "direction" and "relation", each a column from 1, or 0. In a matrix "source" names the rows;
 *   a list also has "columns", as netcentral_graph_info gives it.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_edge_columns(netcentral_context *ctx,
                                                         struct ArrowArrayStream *stream,
                                                         const netcentral_options *options,
                                                         netcentral_result **result);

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
