/* Every fault in libnetcentral-sql, and in SQLite under it. With NETCENTRAL_POSTGRESQL, which
 * tests/integration/check_faults.py sets, the graph is in that database instead. */
#include "faults/addons.h"

#include "common/addon.h"

#include <netcentral/sql.h>

#include <errno.h>
#include <sqlite3.h>
#include <stdio.h>
#include <unistd.h>

#define PEOPLE "directed=true node_table=people node_label=name"

/* SQLite allocates thousands of times for each statement, and reports all failures alike. */
enum { SQLITE_STRIDE = 61 };

static sqlite3_mem_methods usual;
static uint64_t sqlite_allocations;

static void *allocate_for_sqlite(int size) {
    return ++sqlite_allocations % SQLITE_STRIDE == 0 && allocation_fails() ? NULL
                                                                           : usual.xMalloc(size);
}

/* It takes EIO for a damaged file. */
static ssize_t read_for_sqlite(int file, void *bytes, size_t size, off_t offset) {
    extern ssize_t __real_pread64(int, void *, size_t, off_t); // NOLINT: the linker's name
    return fails_with(ESTALE, strikes(READ)) ? -1 : __real_pread64(file, bytes, size, offset);
}

static void let_faults_strike_sqlite(void) {
    ck_assert_int_eq(sqlite3_config(SQLITE_CONFIG_GETMALLOC, &usual), SQLITE_OK);
    sqlite3_mem_methods faulty = usual;
    faulty.xMalloc = allocate_for_sqlite;
    ck_assert_int_eq(sqlite3_config(SQLITE_CONFIG_MALLOC, &faulty), SQLITE_OK);
    sqlite3_vfs *system = sqlite3_vfs_find(NULL);
    system->xSetSystemCall(system, "pread", (sqlite3_syscall_ptr)read_for_sqlite);
    system->xSetSystemCall(system, "pread64", (sqlite3_syscall_ptr)read_for_sqlite);
}

static void write_script(nci_string *script) {
    nci_string_print(script, "CREATE TABLE people (id text PRIMARY KEY, name text);"
                             "CREATE TABLE edges (source text, target text, w real);"
                             "CREATE UNIQUE INDEX forth ON edges (source, target);"
                             "CREATE INDEX back ON edges (target);");
    for (int node = 0; node < REMOTE_NODES; node++) {
        nci_string_print(script, "INSERT INTO people VALUES ('n%d', 'Person %d');", node, node);
        for (int other = 0; other < REMOTE_NODES; other++)
            if (has_remote_arc(node, other))
                nci_string_print(script, "INSERT INTO edges VALUES ('n%d', 'n%d', 1.5);", node,
                                 other);
    }
}

static const char *make_file(void) {
    static unsigned char image[1 << 16];
    static sqlite3_int64 size;
    if (size == 0) {
        nci_string script = {0};
        sqlite3 *db;
        write_script(&script);
        REQUIRE(sqlite3_open(":memory:", &db) == SQLITE_OK &&
                sqlite3_exec(db, script.bytes, NULL, NULL, NULL) == SQLITE_OK);
        unsigned char *bytes = sqlite3_serialize(db, "main", &size, 0);
        REQUIRE(bytes && size <= (sqlite3_int64)sizeof image);
        memcpy(image, bytes, (size_t)size);
        sqlite3_free(bytes);
        sqlite3_close(db);
        free(script.bytes);
    }
    return scratch_file("graph.db", image, (size_t)size);
}

static netcentral_graph *open_database(const scenario *self) {
    const netcentral_options *chosen = settings_of(self, "sql");
    const char *place = self->holder == SERVER ? getenv("NETCENTRAL_POSTGRESQL") : make_file();
    sqlite_allocations = 0;
    if (self->holder == SERVER)
        STEP(netcentral_sql_open_postgresql, ctx, OR_BAD(place, "="), chosen, &out.graph);
    else
        STEP(netcentral_sql_open_sqlite, ctx, place, chosen, &out.graph);
    return out.graph;
}

static void read_lists(const scenario *self) {
    look_around(open_database(self));
}

static void search(const scenario *self) {
    search_remotely(open_database(self));
}

static void scan(const scenario *self) {
    netcentral_graph *graph = open_database(self);
    CALL(netcentral_graph_load, ctx, graph, &out.graph);
}

static const scenario scenarios[] = {
    {read_lists, PEOPLE " table=main.edges", DATABASE},
    {search, "directed=true", DATABASE},
    {search, "directed=true query=SELECT*FROM\"edges\"", DATABASE},
    {scan, PEOPLE " weight=w", DATABASE},
};

static const scenario postgresql_scenarios[] = {
    {read_lists, PEOPLE, SERVER},
    {search, "directed=true", SERVER},
};

START_TEST(every_fault_is_survived) {
    let_faults_strike_sqlite();
    try_every_fault(&scenarios[_i]);
}

START_TEST(every_fault_is_survived_with_postgresql) {
    try_every_fault(&postgresql_scenarios[_i]);
}

void add_tests(TCase *tests) {
    if (getenv("NETCENTRAL_POSTGRESQL"))
        tcase_add_loop_test(tests, every_fault_is_survived_with_postgresql, 0,
                            NCI_LENGTH(postgresql_scenarios));
    else
        tcase_add_loop_test(tests, every_fault_is_survived, 0, NCI_LENGTH(scenarios));
}
