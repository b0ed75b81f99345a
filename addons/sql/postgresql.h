/* What the files of the PostgreSQL driver share. */
#ifndef NCI_SQL_POSTGRESQL_H
#define NCI_SQL_POSTGRESQL_H

#include "sql/database.h"

#include <libpq-fe.h>

#include <sys/stat.h>

typedef struct nci_pg_session {
    char *where;
    PGconn *connection; /* NULL until the next transaction, once it is lost */
    uint64_t process;   /* that made the connection */
    struct stat socket;
    bool in_transaction, shuns_scans;
    size_t longest_row;
} nci_pg_session;

netcentral_status nci_pg_connect(netcentral_context *ctx, nci_pg_session *session);

/* In a forked child, frees the parent's connection without sending anything to the server. */
void nci_pg_drop_inherited(nci_pg_session *session);

/* Waits a moment for these events of poll(). */
bool nci_pg_is_ready(PGconn *connection, short events);

static inline netcentral_status nci_pg_fail(netcentral_context *ctx, netcentral_status status,
                                            const char *cause) {
    return nci_fail(ctx, status, "PostgreSQL: %.*s", (int)strcspn(cause, "\n"), cause);
}

/* As in nci_sql_driver. */
netcentral_status nci_pg_inspect_types(netcentral_context *ctx, nci_sql_database *db);
void nci_pg_add_key(const nci_sql_database *db, const nci_sql_column *column, char alias,
                    nci_string *sql);
void nci_pg_add_among(const nci_sql_database *db, const nci_sql_column *column, char alias,
                      nci_string *sql);
void nci_pg_add_match(const nci_sql_database *db, const nci_sql_column *column, char alias,
                      const char *key, nci_string *sql);
bool nci_pg_add_printed_as(const nci_sql_column *column, const char *text, nci_string *sql);

#endif
