/* Writing a graph to a file, with results as node attributes if wanted. */
#ifndef NETCENTRAL_SAVE_H
#define NETCENTRAL_SAVE_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Writes a graph of any backend as an edge list, CSV, Matlab list, Matrix Market, GraphML, BVGraph
 * or store. The format comes from the extension, which .gz or .zst may follow, or from the key
 * "output_format". A notice tells of whatever the format cannot hold.
 *
 * The file appears whole or not at all: after a failure or a cancel an earlier one is untouched.
 * A pipe, a device and "-" (standard output) are written in place. Options: table "save". */
NETCENTRAL_API netcentral_status netcentral_graph_save(netcentral_context *ctx,
                                                       netcentral_graph *graph, const char *path,
                                                       const netcentral_options *options);

/* Checks the options, the extension and that the file can be created, without writing anything:
 * to fail before a long computation. Options: table "save". */
NETCENTRAL_API netcentral_status netcentral_save_check(netcentral_context *ctx, const char *path,
                                                       const netcentral_options *options);

/* The same graph with a result's columns as further node attributes, which GraphML and the store
 * keep. The result needs a column "node" with at most one row per node; nodes without a row get no
 * value. In an imported table that column has the nodes' names. A key is `prefix`, which may be
 * NULL, and the column's name; it replaces an attribute of that key. The rows of a graph in memory
 * or in a store are shared, and any other is loaded. */
NETCENTRAL_API netcentral_status netcentral_graph_annotate(netcentral_context *ctx,
                                                           netcentral_graph *graph,
                                                           const netcentral_result *result,
                                                           const char *prefix,
                                                           netcentral_graph **annotated);

/* The same from a CSV or TSV file with a header, such as the command writes. Nodes are named in
 * its column "node" or "id", or else in the first. */
NETCENTRAL_API netcentral_status netcentral_graph_annotate_from_file(netcentral_context *ctx,
                                                                     netcentral_graph *graph,
                                                                     const char *path,
                                                                     const char *prefix,
                                                                     netcentral_graph **annotated);

#ifdef __cplusplus
}
#endif

#endif
