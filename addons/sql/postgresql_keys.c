/* Names and keys in PostgreSQL. If all ids are integers, or UUIDs, or text of one deterministic
 * collation, they are keys already. Otherwise a key is the name, compared by bytes, and a look-up
 * casts the name to its column's type so that the index applies. */
#include "sql/postgresql.h"

enum { INTEGER, UUID, TEXT, PADDED, OTHER_TEXT, NUMERIC, REAL, DOUBLE, OBJECT_ID, OTHER };

#define UNLESS_DECIMAL "WHEN v !~ '^(-?[0-9]+([.][0-9]+)?|NaN|-?Infinity)$' THEN NULL "
#define FLOAT_NAME                                                                                 \
    "CASE WHEN @ = trunc(@) AND @ >= -9223372036854775808 AND @ < 9223372036854775808 "            \
    "THEN @::bigint::text ELSE @::text::numeric::text END"

static const struct kind {
    const char *name;  /* of the value @ */
    const char *guard; /* a CASE up to its last THEN: whether the name `v` can be cast */
} kinds[] = {
    [INTEGER] = {"@::text", "WHEN v !~ '^-?[0-9]{1,19}$' THEN NULL WHEN v::numeric BETWEEN "
                            "-9223372036854775808 AND 9223372036854775807"},
    [UUID] = {"@::text", "WHEN v ~ '^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$'"},
    [TEXT] = {"@::text", NULL},
    [PADDED] = {"@::text", NULL},
    [OTHER_TEXT] = {"@::text", NULL},
    [NUMERIC] = {"CASE WHEN @ = trunc(@) THEN trunc(@)::text ELSE rtrim(@::text, '0') END",
                 UNLESS_DECIMAL "WHEN true"},
    [REAL] = {FLOAT_NAME,
              UNLESS_DECIMAL "WHEN v !~ '[1-9]' OR abs(v::numeric) BETWEEN 1e-45 AND 3.4028235e38"},
    [DOUBLE] = {FLOAT_NAME, UNLESS_DECIMAL "WHEN v !~ '[1-9]' OR abs(v::numeric) BETWEEN 5e-324 "
                                           "AND 1.7976931348623157e308"},
    [OBJECT_ID] = {"@::text", "WHEN v !~ '^[0-9]{1,10}$' THEN NULL WHEN v::bigint <= 4294967295"},
    [OTHER] = {"CASE WHEN num_nonnulls(@) = 1 THEN concat(@) END", NULL},
};

static const struct known_type {
    const char *name;
    int kind;
    const char *wider; /* the type to look it up with, if that is not its own */
} known_types[] = {
    {"smallint", INTEGER, "bigint"},
    {"integer", INTEGER, "bigint"},
    {"bigint", INTEGER, NULL},
    {"uuid", UUID, NULL},
    {"text", TEXT, NULL},
    {"character varying", TEXT, "text"},
    {"bpchar", PADDED, NULL},
    {"numeric", NUMERIC, NULL},
    {"real", REAL, NULL},
    {"double precision", DOUBLE, NULL},
    {"oid", OBJECT_ID, NULL},
};

typedef struct description {
    netcentral_context *ctx;
    nci_sql_column *column;
} description;

/* The cells are the type, the collation if it is one of text, and whether that tells all different
 * bytes apart. */
static netcentral_status take_type(void *job, const char *const *cells) {
    const description *d = job;
    nci_sql_column *column = d->column;
    const char *type = cells[0];
    column->kind = cells[1] ? OTHER_TEXT : OTHER;
    for (size_t i = 0; i < NCI_LENGTH(known_types); i++) {
        if (strcmp(cells[0], known_types[i].name) == 0) {
            column->kind = known_types[i].kind;
            type = known_types[i].wider ? known_types[i].wider : type;
        }
    }
    if (column->kind == TEXT && cells[2][0] != 't')
        column->kind = OTHER_TEXT;
    column->type = strdup(type);
    column->collation = cells[1] ? nci_addon_format(" COLLATE %s", cells[1]) : strdup("");
    return column->type && column->collation ? NETCENTRAL_OK : ADDON_NO_MEMORY(d->ctx);
}

/* Beside a NULL, a domain turns into its base type. */
static netcentral_status describe(netcentral_context *ctx, nci_sql_database *db,
                                  const nci_sql_relation *relation, nci_sql_column *column) {
    char *sql = nci_addon_format(
        "SELECT format_type(t.oid, -1), CASE WHEN t.typcategory = 'S' THEN x.used END, "
        "NOT EXISTS (SELECT FROM pg_collation AS c WHERE to_jsonb(c.*) ->> 'collisdeterministic' = "
        "'false' AND right(x.used, length(quote_ident(c.collname))) = quote_ident(c.collname) "
        "COLLATE \"C\") FROM (SELECT pg_typeof(coalesce(v, NULL)) AS type, "
        "pg_collation_for(v::text) AS used FROM (SELECT (SELECT r.%s FROM %s AS r LIMIT 0) AS v) "
        "AS y) AS x, pg_type AS t WHERE t.oid = x.type",
        column->quoted, relation->from);
    return nci_sql_run(ctx, db, sql, NULL, take_type, &(description){ctx, column});
}

netcentral_status nci_pg_inspect_types(netcentral_context *ctx, nci_sql_database *db) {
    nci_sql_column *columns[] = {&db->ends[0], &db->ends[1], &db->node_id}, *first = columns[0];
    size_t count = db->nodes.from ? 3 : 2;
    bool are_keys = true;
    for (size_t i = 0; i < count; i++) {
        nci_sql_column *column = columns[i];
        NCI_TRY(describe(ctx, db, i < 2 ? &db->edges : &db->nodes, column));
        /* Such types print one value differently, as a date and a timestamp do. */
        if ((column->kind == OTHER || first->kind == OTHER) &&
            strcmp(column->type, first->type) != 0)
            return nci_fail(ctx, NETCENTRAL_ERROR_BACKEND,
                            "the columns %s (%s) and %s (%s) need a common type; a `query` can "
                            "cast one",
                            first->quoted, first->type, column->quoted, column->type);
        are_keys &= column->kind <= TEXT && column->kind == first->kind &&
                    strcmp(column->collation, first->collation) == 0;
    }
    for (size_t i = 0; i < count; i++)
        columns[i]->is_key = are_keys;
    db->only_integers = are_keys && first->kind == INTEGER;
    db->integer_test = db->only_integers ? "true" : NULL;
    db->asked = db->only_integers                 ? "unnest($1::bigint[]) AS a(value)"
                : are_keys && first->kind == UUID ? "unnest($1::uuid[]) AS a(value)"
                                                  : "unnest($1::text[]) AS a(value)";
    return NETCENTRAL_OK;
}

void nci_pg_add_key(const nci_sql_database *db, const nci_sql_column *column, char alias,
                    nci_string *sql) {
    (void)db;
    nci_string_print(sql, "(");
    nci_sql_fill_column(sql, column->is_key ? "@" : kinds[column->kind].name, column, alias);
    nci_string_print(sql, "%s)", column->is_key ? "" : " COLLATE \"C\"");
}

/* Appends the column's value that may have this name, or NULL. */
static void add_cast(const nci_sql_column *column, const char *name, nci_string *sql) {
    const char *guard = kinds[column->kind].guard;
    if (guard)
        nci_string_print(sql, "(SELECT CASE %s THEN v::%s END FROM (SELECT %s) AS x(v))", guard,
                         column->type, name);
    else
        nci_string_print(sql, "%s::%s%s", name, column->type, column->collation);
}

void nci_pg_add_among(const nci_sql_database *db, const nci_sql_column *column, char alias,
                      nci_string *sql) {
    nci_sql_fill_column(sql, "@ = ANY(", column, alias);
    if (column->is_key) {
        nci_string_print(sql, "$1::%s[])", column->type);
        return;
    }
    /* An array suits an index, and a subquery lets a scan use a hash table. */
    nci_string_print(sql, "%s(SELECT ", column->indexed ? "ARRAY" : "");
    add_cast(column, "a.value", sql);
    nci_string_print(sql, " FROM %s))", db->asked);
}

void nci_pg_add_match(const nci_sql_database *db, const nci_sql_column *column, char alias,
                      const char *key, nci_string *sql) {
    if (!column->is_key) {
        nci_sql_fill_column(sql, "@ = ", column, alias);
        add_cast(column, key, sql);
        nci_string_print(sql, " AND ");
    }
    nci_pg_add_key(db, column, alias, sql);
    nci_string_print(sql, " = %s", key);
}

bool nci_pg_add_printed_as(const nci_sql_column *column, const char *text, nci_string *sql) {
    (void)text;
    if (column->kind != PADDED && (column->kind < NUMERIC || column->kind > DOUBLE))
        return false;
    nci_sql_fill_column(sql, "concat(@) COLLATE \"C\" = $1::text AND @ = $1::text::", column, 'e');
    nci_string_print(sql, "%s", column->type);
    return true;
}
