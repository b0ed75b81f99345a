/* libnetcentral-sql: a graph in an SQLite or PostgreSQL database. See docs/databases.md. */
#ifndef NETCENTRAL_SQL_H
#define NETCENTRAL_SQL_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Each opens a database read-only and looks at its schema; rows are read as calls need them. A
 * node's name is its value as text. Requests are counted as on a local graph, however they are
 * batched. netcentral_graph_load streams all of it. Options: table "sql".
 * NETCENTRAL_ERROR_UNSUPPORTED if the library was built without that database. */
NETCENTRAL_API netcentral_status netcentral_sql_open_sqlite(netcentral_context *ctx,
                                                            const char *path,
                                                            const netcentral_options *options,
                                                            netcentral_graph **graph);

/* `connection` is a postgresql:// URI or a libpq connection string. Options: table "sql". */
NETCENTRAL_API netcentral_status netcentral_sql_open_postgresql(netcentral_context *ctx,
                                                                const char *connection,
                                                                const netcentral_options *options,
                                                                netcentral_graph **graph);

#ifdef __cplusplus
}
#endif

#endif
