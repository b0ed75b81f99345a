/* Names and keys in SQLite, where any column may hold integers, reals and text.
 *
 * A node is stored as its name, or as the number that has this name. The SQL function
 * netcentral_name gives the first, and netcentral_value the second if there is one. Either is a
 * key, and a look-up tries both. */
#include "sql/sqlite.h"

#include <math.h>
#include <stdio.h>

enum { SURE_DIGITS = 15, ALL_DIGITS = 17 };

/* Reads digits times a power of ten. With no decimal point, the locale plays no part. */
static double scale(const char *digits, int exponent) {
    char text[NCI_SQLITE_REAL_SIZE + 16];
    snprintf(text, sizeof text, "%se%d", digits, exponent);
    return strtod(text, NULL);
}

/* The fewest digits that give back the positive `real`. Returns how many precede the point. */
static int find_digits(double real, char digits[ALL_DIGITS + 1]) {
    for (int count = SURE_DIGITS;; count++) {
        char text[64];
        int length = 0;
        snprintf(text, sizeof text, "%.*e", count - 1, real);
        const char *c = text;
        for (; *c != 'e'; c++)
            if (*c >= '0' && *c <= '9')
                digits[length++] = *c;
        while (length > 1 && digits[length - 1] == '0')
            length--;
        digits[length] = '\0';
        int point = (int)strtol(c + 1, NULL, 10) + 1;
        if (count == ALL_DIGITS || scale(digits, point - length) == real)
            return point;
    }
}

const char *nci_sqlite_name_real(double real, char name[NCI_SQLITE_REAL_SIZE]) {
    if (isinf(real))
        return real > 0 ? "Infinity" : "-Infinity";
    if (real >= -0x1p63 && real < 0x1p63 && real == (double)(int64_t)real) {
        snprintf(name, NCI_SQLITE_REAL_SIZE, "%" PRId64, (int64_t)real);
        return name;
    }
    char digits[ALL_DIGITS + 1], *next = name;
    int point = find_digits(real < 0 ? -real : real, digits), length = (int)strlen(digits);
    if (real < 0)
        *next++ = '-';
    for (int i = point > 0 ? 0 : point - 1; i < length || i < point; i++) {
        if (i == point)
            *next++ = '.';
        *next++ = i >= 0 && i < length ? digits[i] : '0';
    }
    *next = '\0';
    return name;
}

static bool is_name_of_real(const char *name, double *real) {
    char digits[NCI_SQLITE_REAL_SIZE], own[NCI_SQLITE_REAL_SIZE];
    size_t length = strlen(name), whole = strcspn(name, ".");
    if (strcmp(name + (*name == '-'), "Infinity") == 0) {
        *real = *name == '-' ? -INFINITY : INFINITY;
        return true;
    }
    if (length >= sizeof digits || strspn(name, "-.0123456789") < length)
        return false;
    const char *fraction = name + whole + (whole < length);
    snprintf(digits, sizeof digits, "%.*s%s", (int)whole, name, fraction);
    *real = scale(digits, -(int)strlen(fraction));
    return strcmp(nci_sqlite_name_real(*real, own), name) == 0;
}

static void give_name(sqlite3_context *call, int count, sqlite3_value **values) {
    (void)count;
    char name[NCI_SQLITE_REAL_SIZE];
    int type = sqlite3_value_type(*values);
    if (type == SQLITE_INTEGER) {
        sqlite3_snprintf(sizeof name, name, "%lld", sqlite3_value_int64(*values));
        sqlite3_result_text(call, name, -1, SQLITE_TRANSIENT);
    } else if (type == SQLITE_FLOAT) {
        sqlite3_result_text(call, nci_sqlite_name_real(sqlite3_value_double(*values), name), -1,
                            SQLITE_TRANSIENT);
    } else {
        sqlite3_result_value(call, *values);
    }
}

static void give_value(sqlite3_context *call, int count, sqlite3_value **values) {
    (void)count;
    bool is_text = sqlite3_value_type(*values) == SQLITE_TEXT;
    const char *text = is_text ? (const char *)sqlite3_value_text(*values) : NULL;
    bool is_name = text && strlen(text) == (size_t)sqlite3_value_bytes(*values);
    double real;
    if (is_text && !text)
        sqlite3_result_error_nomem(call);
    else if (is_name && nci_sql_is_integer(text))
        sqlite3_result_int64(call, strtoll(text, NULL, 10));
    else if (is_name && is_name_of_real(text, &real))
        sqlite3_result_double(call, real);
    else
        sqlite3_result_value(call, *values);
}

int nci_sqlite_add_functions(sqlite3 *connection) {
    int flags = SQLITE_UTF8 | SQLITE_DETERMINISTIC;
    int code = sqlite3_create_function(connection, "netcentral_name", 1, flags, NULL, give_name,
                                       NULL, NULL);
    return code != SQLITE_OK ? code
                             : sqlite3_create_function(connection, "netcentral_value", 1, flags,
                                                       NULL, give_value, NULL, NULL);
}

/* Whether an indexed end has a value that meets the condition. */
static netcentral_status find_any(netcentral_context *ctx, nci_sql_database *db,
                                  const char *condition, bool *found) {
    *found = false;
    for (int end = NCI_SQL_SOURCE; end <= NCI_SQL_TARGET && !*found; end++)
        if (db->ends[end].indexed)
            NCI_TRY(nci_sql_holds(ctx, db,
                                  nci_addon_format("SELECT 1 FROM %s AS e WHERE e.%s %s LIMIT 1",
                                                   db->edges.from, db->ends[end].quoted, condition),
                                  NULL, found));
    return NETCENTRAL_OK;
}

/* Values that are all numbers, or all text, are keys already. Numbers sort before all text, so an
 * index tells which there are. */
netcentral_status nci_sqlite_inspect_values(netcentral_context *ctx, nci_sql_database *db) {
    bool text, numbers = false;
    NCI_TRY(find_any(ctx, db, ">= ''", &text));
    if (text)
        NCI_TRY(find_any(ctx, db, "< ''", &numbers));
    ((nci_sqlite_session *)db->connection)->has_text_keys = text && !numbers;
    for (int end = NCI_SQL_SOURCE; end <= NCI_SQL_TARGET; end++)
        db->ends[end].is_key = db->ends[end].indexed && !(text && numbers);
    return NETCENTRAL_OK;
}

void nci_sqlite_add_key(const nci_sql_database *db, const nci_sql_column *column, char alias,
                        nci_string *sql) {
    const nci_sqlite_session *s = db->connection;
    const char *function = s->has_text_keys ? "netcentral_name(@)" : "netcentral_value(@)";
    nci_sql_fill_column(sql, column->is_key ? "@ COLLATE BINARY" : function, column, alias);
}

void nci_sqlite_add_among(const nci_sql_database *db, const nci_sql_column *column, char alias,
                          nci_string *sql) {
    nci_sql_fill_column(sql, "@ IN (SELECT ", column, alias);
    if (column->is_key)
        nci_string_print(sql, "%s FROM %s)",
                         ((const nci_sqlite_session *)db->connection)->has_text_keys
                             ? "+a.value"
                             : "netcentral_value(a.value)",
                         db->asked);
    else
        nci_string_print(sql,
                         "iif(k.column1, a.value, netcentral_value(a.value)) "
                         "FROM %s, (VALUES (0), (1)) AS k)",
                         db->asked);
}

void nci_sqlite_add_match(const nci_sql_database *db, const nci_sql_column *column, char alias,
                          const char *key, nci_string *sql) {
    (void)db;
    nci_sql_fill_column(sql, "@ IN ", column, alias);
    nci_sql_fill(sql, "(netcentral_name(@), netcentral_value(@)) AND netcentral_value(@)", key);
    nci_sql_fill_column(sql, " = netcentral_value(@)", column, alias);
}

bool nci_sqlite_add_printed_as(const nci_sql_column *column, const char *text, nci_string *sql) {
    if (!strchr(text, '.'))
        return false;
    nci_sql_fill_column(sql,
                        "@ = ?1 + 0.0 AND typeof(@) = 'real' AND ?1 IN (CAST(@ AS TEXT), "
                        "printf('%!.17g', @))",
                        column, 'e');
    return true;
}
