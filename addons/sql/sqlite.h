/* What the files of the SQLite driver share. */
#ifndef NCI_SQL_SQLITE_H
#define NCI_SQL_SQLITE_H

#include "sql/database.h"

#include <sqlite3.h>

typedef struct nci_sqlite_session {
    sqlite3 *connection; /* NULL after a failure to open the file again */
    sqlite3_stmt *transaction;
    char *path;       /* absolute */
    uint64_t process; /* that opened the connection */
    bool has_text_keys;
} nci_sqlite_session;

enum { NCI_SQLITE_REAL_SIZE = 352 };
const char *nci_sqlite_name_real(double real, char name[NCI_SQLITE_REAL_SIZE]);

/* Adds the SQL functions that keys need, and returns SQLite's code. */
int nci_sqlite_add_functions(sqlite3 *connection);

/* As in nci_sql_driver. */
netcentral_status nci_sqlite_inspect_values(netcentral_context *ctx, nci_sql_database *db);
void nci_sqlite_add_key(const nci_sql_database *db, const nci_sql_column *column, char alias,
                        nci_string *sql);
void nci_sqlite_add_among(const nci_sql_database *db, const nci_sql_column *column, char alias,
                          nci_string *sql);
void nci_sqlite_add_match(const nci_sql_database *db, const nci_sql_column *column, char alias,
                          const char *key, nci_string *sql);
bool nci_sqlite_add_printed_as(const nci_sql_column *column, const char *text, nci_string *sql);

#endif
