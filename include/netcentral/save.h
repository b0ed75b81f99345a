/* Writing a graph to a file, with results as attributes if wanted. */
#ifndef NETCENTRAL_SAVE_H
#define NETCENTRAL_SAVE_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Writes a graph of any backend as an edge list, CSV, Matlab list, Matrix Market, GraphML, BVGraph,
 * store, Parquet or Arrow IPC. A notice tells of whatever the format cannot hold.
 *
 * The file appears whole or not at all: after a failure or a cancel an earlier one is untouched. A
 * pipe, a device and "-" (standard output) are written in place.
 * @param path Its extension, which .gz or .zst may follow, chooses the format, unless the option
 *   "output_format" does.
 * Options: table "save".
 * @returns NETCENTRAL_ERROR_OPTION also for an unknown extension; NETCENTRAL_ERROR_DATA for a name
 *   that the format cannot hold; NETCENTRAL_ERROR_UNSUPPORTED if this build lacks the compression,
 *   or the context the callbacks for Parquet and Arrow.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_graph_save(netcentral_context *ctx,
                                                       netcentral_graph *graph, const char *path,
                                                       const netcentral_options *options);

/* Checks the options, the extension and that the file can be created, without writing anything: to
 * fail before a long computation.
 * Options: table "save".
 * @returns As netcentral_graph_save.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_save_check(netcentral_context *ctx, const char *path,
                                                       const netcentral_options *options);

/* Makes the same graph with a result's columns as further node attributes, which GraphML and the
 * store keep. Nodes without a row get no value.
 * @param result Needs a column "node", which in an imported table has the nodes' names, and
 *   another. With "source" and "target" in its place, the others become attributes of those edges,
 *   which only GraphML keeps.
 * @param prefix May be NULL. A key is the prefix and the column's name, and replaces an attribute
 *   of that key.
 * @returns NETCENTRAL_ERROR_DATA if a node or edge has two rows; NETCENTRAL_ERROR_NOT_FOUND if the
 *   graph lacks one.
 * Cost: the rows of a graph in memory or in a store are shared, and any other is loaded.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_graph_annotate(netcentral_context *ctx,
                                                           netcentral_graph *graph,
                                                           const netcentral_result *result,
                                                           const char *prefix,
                                                           netcentral_graph **annotated);

/* As netcentral_graph_annotate, from a CSV or TSV file with a header, or a Parquet or Arrow file,
 * such as the command writes. Nodes are named in its column "node" or "id", or else in the first.
 * @returns As netcentral_graph_annotate; NETCENTRAL_ERROR_FORMAT without a header.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_graph_annotate_from_file(netcentral_context *ctx,
                                                                     netcentral_graph *graph,
                                                                     const char *path,
                                                                     const char *prefix,
                                                                     netcentral_graph **annotated);

#ifdef __cplusplus
}
#endif

#endif
