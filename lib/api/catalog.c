/* Finds every layer's option tables by name. It stands above the layers because it knows them all.
 */
#include "base/options.h"
#include "config.h"
#include "table/result.h"

#include <string.h>

#define DECLARE(name) extern const nci_option nci_##name##_options[];
NCI_OPTION_TABLES(DECLARE)

#define ENTRY(name) {#name, nci_##name##_options},
static const struct {
    const char *name;
    const nci_option *options;
} tables[] = {NCI_OPTION_TABLES(ENTRY)};

enum { TABLE, KEY, TYPE, DEFAULT, RANGE, HELP, COLUMN_COUNT };

static netcentral_status find(netcentral_context *ctx, const char *name, size_t *index) {
    for (*index = 0; *index < NCI_LENGTH(tables); ++*index)
        if (strcmp(tables[*index].name, name) == 0)
            return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND, "there is no option table \"%s\"", name);
}

/* Returns the row after the table's last. With NULL columns it only counts. */
static size_t describe(const char *name, const nci_option *table, const char **columns[],
                       size_t row) {
    static const char *const types[] = {"boolean", "integer", "real", "choice", "text"};
    for (const nci_option *option = table; option->key; option++) {
        if (option->type == NCI_GROUP) {
            row = describe(name, option->group, columns, row);
            continue;
        }
        const char *cells[] = {name,          option->key, types[option->type], option->fallback,
                               option->range, option->help};
        for (size_t column = 0; columns && column < COLUMN_COUNT; column++)
            columns[column][row] = cells[column];
        row++;
    }
    return row;
}

netcentral_status netcentral_options_describe(netcentral_context *ctx, const char *table,
                                              netcentral_result **result) {
    static const char *const names[] = {"table", "key", "type", "default", "range", "help"};
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, result);
    size_t first = 0, end = NCI_LENGTH(tables), rows = 0;
    if (table) {
        NCI_TRY(find(ctx, table, &first));
        end = first + 1;
    }
    for (size_t i = first; i < end; i++)
        rows = describe(tables[i].name, tables[i].options, NULL, rows);

    netcentral_result *made = nci_result_new(ctx, rows);
    const char **columns[COLUMN_COUNT];
    for (size_t column = 0; column < COLUMN_COUNT; column++)
        columns[column] = nci_result_add_texts(ctx, made, names[column]);
    for (size_t i = first, row = 0; columns[HELP] && i < end; i++)
        row = describe(tables[i].name, tables[i].options, columns, row);
    return nci_result_finish(made, result);
}

netcentral_status netcentral_options_check(netcentral_context *ctx, const char *table,
                                           const netcentral_options *options) {
    NCI_REQUIRE(ctx, table);
    size_t index;
    NCI_TRY(find(ctx, table, &index));
    return nci_options_read(ctx, options, tables[index].options, NULL);
}
