/* libnetcentral-sql: a graph in an SQLite or PostgreSQL database. See docs/databases.md. */
#ifndef NETCENTRAL_SQL_H
#define NETCENTRAL_SQL_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Opens an SQLite file read-only and looks at its schema; rows are read as calls need them, and
 * netcentral_graph_load streams all of them. A node's name is its value as text. Requests are
 * counted as on a local graph, however they are batched.
 * Options: table "sql".
 * @returns NETCENTRAL_ERROR_NOT_FOUND for an unknown table or column; NETCENTRAL_ERROR_UNSUPPORTED
 *   if the library was built without that database.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_sql_open_sqlite(netcentral_context *ctx,
                                                            const char *path,
                                                            const netcentral_options *options,
                                                            netcentral_graph **graph);

/* As netcentral_sql_open_sqlite, for PostgreSQL.
 * @param connection A postgresql:// URI or a libpq connection string.
 * Options: table "sql".
 * @returns As netcentral_sql_open_sqlite.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_sql_open_postgresql(netcentral_context *ctx,
                                                                const char *connection,
                                                                const netcentral_options *options,
                                                                netcentral_graph **graph);

#ifdef __cplusplus
}
#endif

#endif
