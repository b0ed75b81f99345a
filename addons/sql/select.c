#include "sql/select.h"

int nci_sql_ends_of_side(const nci_sql_database *db, bool right) {
    return !db->bipartite ? NCI_SQL_BOTH : right ? NCI_SQL_TARGETS : NCI_SQL_SOURCES;
}

int nci_sql_ends_to_read(const nci_sql_database *db, bool right, int32_t direction) {
    int ends = nci_sql_ends_of_side(db, right);
    if (db->directed)
        return ends & (direction == NETCENTRAL_IN ? NCI_SQL_TARGETS : NCI_SQL_SOURCES);
    return db->symmetric ? NCI_SQL_SOURCES : ends;
}

void nci_sql_select_arcs(const nci_sql_database *db, int ends, bool of_set, bool only_rows,
                         nci_string *sql) {
    const nci_sql_driver *driver = db->driver;
    const char *before = of_set && ends == NCI_SQL_BOTH ? driver->before_key : "";
    for (int end = NCI_SQL_SOURCE; end <= NCI_SQL_TARGET; end++) {
        const nci_sql_column *near = &db->ends[end], *far = &db->ends[!end];
        bool second = end == NCI_SQL_TARGET && ends == NCI_SQL_BOTH;
        if (!(ends & 1 << end))
            continue;
        nci_string_print(sql, "%sSELECT %s", second ? " UNION ALL " : "", before);
        driver->add_key(db, near, 'e', sql);
        nci_string_print(sql, " AS a");
        if (!only_rows) {
            nci_string_print(sql, ", %s", before);
            driver->add_key(db, far, 'e', sql);
            nci_string_print(sql, " AS b");
        }
        if (!only_rows && db->weight.name)
            nci_string_print(sql, ", e.%s AS w", db->weight.quoted);
        nci_string_print(sql, " FROM %s AS e WHERE ", db->edges.from);
        if (of_set)
            driver->add_among(db, near, 'e', sql);
        else
            nci_sql_fill_column(sql, "@ IS NOT NULL", near, 'e');
        if (second) {
            nci_string_print(sql, " AND %s", driver->before_key);
            driver->add_key(db, near, 'e', sql);
            nci_string_print(sql, " <> %s", driver->before_key);
            driver->add_key(db, far, 'e', sql);
        } else if (!only_rows) {
            nci_sql_fill_column(sql, " AND @ IS NOT NULL", far, 'e');
        }
    }
}

char *nci_sql_select_nodes(const nci_sql_database *db, const nci_sql_column *column, bool of_set) {
    nci_string sql = {0};
    nci_string_print(&sql, "SELECT ");
    db->driver->add_key(db, &db->node_id, 'n', &sql);
    nci_string_print(&sql, ", n.%s FROM %s AS n WHERE ", column->quoted, db->nodes.from);
    if (of_set) {
        db->driver->add_among(db, &db->node_id, 'n', &sql);
        nci_sql_fill_column(&sql, " AND @ IS NOT NULL", column, 'n');
    } else {
        nci_sql_fill_column(&sql, "@ IS NOT NULL", &db->node_id, 'n');
    }
    return nci_string_take(&sql);
}
