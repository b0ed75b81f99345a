/* The statements that select arcs and nodes, and the ends of an edge that they look at. */
#ifndef NCI_SQL_SELECT_H
#define NCI_SQL_SELECT_H

#include "sql/database.h"

/* The ends at which a node of this side can stand. */
int nci_sql_ends_of_side(const nci_sql_database *db, bool right);

int nci_sql_ends_to_read(const nci_sql_database *db, bool right, int32_t direction);

/* Appends a statement for the arcs (a, b, w) that leave those ends, of the set's nodes or of all.
 * A self-loop comes once. Counting rows needs no second column, so that an index suffices. */
void nci_sql_select_arcs(const nci_sql_database *db, int ends, bool of_set, bool only_rows,
                         nci_string *sql);

/* A statement for the ids of the node table, of the set or all, each with this column. */
char *nci_sql_select_nodes(const nci_sql_database *db, const nci_sql_column *column, bool of_set);

#endif
