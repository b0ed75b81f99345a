#include "api/registry.h"

#include "base/memory.h"
#include "config.h"

#include <assert.h>
#include <string.h>

#define DECLARE_JOB(name) extern const nci_job nci_##name##_job;
#define DECLARE_TABLE(name) extern const nci_option nci_##name##_options[];
NCI_JOBS(DECLARE_JOB)
NCI_OPTION_TABLES(DECLARE_TABLE)

#define JOB(name) &nci_##name##_job,
static const nci_job *const jobs[] = {NCI_JOBS(JOB)};

#define TABLE(name) {#name, nci_##name##_options},
static const struct {
    const char *name;
    const nci_option *options;
} named_tables[] = {NCI_OPTION_TABLES(TABLE)};

static const struct {
    const char *name, *options;
} input_types[] = {[NCI_GRAPH] = {"graph", NULL},
                   [NCI_NODE] = {"node", "named_nodes"},
                   [NCI_NODES] = {"nodes", "nodes"},
                   [NCI_QUERIES] = {"queries", "nodes"},
                   [NCI_NAMES] = {"names", NULL},
                   [NCI_LABELS] = {"labels", "labels"},
                   [NCI_ATTRIBUTE] = {"attribute", NULL},
                   [NCI_DEGREES] = {"degrees", "degrees"},
                   [NCI_NODE_FEATURES] = {"features", "node_features"},
                   [NCI_CLASS_SIZES] = {"sizes", NULL},
                   [NCI_WORD] = {"text", NULL},
                   [NCI_FILE] = {"file", NULL},
                   [NCI_GRAPH_OUTPUT] = {"graph output", "save"},
                   [NCI_BLOCKS_OUTPUT] = {"blocks output", NULL},
                   [NCI_TABLE_OUTPUT] = {"table output", NULL}};

netcentral_status nci_find_job(netcentral_context *ctx, const char *name, const nci_job **job) {
    for (size_t i = 0; i < NCI_LENGTH(jobs); i++)
        if (strcmp((*job = jobs[i])->name, name) == 0)
            return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND, "there is no job \"%s\"", name);
}

const nci_input *nci_job_input(const nci_job *job, const char *name) {
    for (const nci_input *input = job->inputs; input && input->name; input++)
        if (strcmp(input->name, name) == 0)
            return input;
    return NULL;
}

static const nci_option *option_table(const char *name) {
    for (size_t i = 0; name && i < NCI_LENGTH(named_tables); i++)
        if (strcmp(named_tables[i].name, name) == 0)
            return named_tables[i].options;
    return NULL;
}

static const char *name_of(const nci_option *table) {
    for (size_t i = 0; i < NCI_LENGTH(named_tables); i++)
        if (named_tables[i].options == table)
            return named_tables[i].name;
    return NULL;
}

const nci_option *nci_input_options(nci_input_type type) {
    return option_table(input_types[type].options);
}

void nci_job_tables(const nci_job *job, const nci_option *tables[NCI_MOST_OPTION_TABLES]) {
    memcpy((void *)tables, (const void *)job->options, sizeof job->options);
    for (const nci_input *input = job->inputs; input && input->name; input++) {
        const nci_option *table = nci_input_options(input->type);
        size_t i = 0;
        while (tables[i] && tables[i] != table)
            i++;
        assert(i + 1 < NCI_MOST_OPTION_TABLES);
        tables[i] = table;
    }
}

enum { KIND, NAME, TYPE, HELP, DEFAULT, RANGE, GROUP, CELL_COUNT };

/* Rows of text that are not copied, since they are all literals. */
typedef struct description {
    const char *(*rows)[CELL_COUNT];
    size_t count, capacity;
} description;

typedef struct heading {
    const char *name;
    int cell;
} heading;

static netcentral_status add_row(netcentral_context *ctx, description *d,
                                 const char *const cells[CELL_COUNT]) {
    NCI_TRY(NCI_RESERVE(ctx, d->rows, d->capacity, d->count + 1));
    memcpy((void *)d->rows[d->count++], (const void *)cells, sizeof *d->rows);
    return NETCENTRAL_OK;
}

#define ADD_ROW(ctx, d, ...) add_row(ctx, d, (const char *const[CELL_COUNT]){__VA_ARGS__})

/* An unfinished result. It frees the description. */
static netcentral_result *tabulate(netcentral_context *ctx, description *d, const heading *headings,
                                   netcentral_status status) {
    netcentral_result *made = status == NETCENTRAL_OK ? nci_result_new(ctx, d->count) : NULL;
    for (const heading *column = headings; column->name; column++) {
        const char **cells = nci_result_add_texts(ctx, made, column->name);
        for (size_t row = 0; cells && row < d->count; row++)
            cells[row] = d->rows[row][column->cell];
    }
    nci_free((void *)d->rows);
    return made;
}

static bool lists_option(const description *d, const char *key) {
    for (size_t row = 0; row < d->count; row++)
        if (strcmp(d->rows[row][KIND], "option") == 0 && strcmp(d->rows[row][NAME], key) == 0)
            return true;
    return false;
}

/* A job lists a key once, though several of its tables may have it. */
static netcentral_status add_options(netcentral_context *ctx, description *d, const char *group,
                                     const nci_option *table, const nci_job *job) {
    static const char *const types[] = {"boolean", "integer", "real", "choice", "text"};
    for (const nci_option *option = table; option->key; option++) {
        if (option->type == NCI_GROUP)
            NCI_TRY(add_options(ctx, d, group, option->group, job));
        else if (!job ||
                 (!lists_option(d, option->key) && !nci_is_among(job->withheld, option->key)))
            NCI_TRY(ADD_ROW(ctx, d, "option", option->key, types[option->type], option->help,
                            option->fallback, option->range, group));
    }
    return NETCENTRAL_OK;
}

static netcentral_status add_fields(netcentral_context *ctx, description *d, const char *kind,
                                    const nci_field *fields) {
    static const char *const types[] = {
        [NETCENTRAL_TYPE_INTEGER] = "integer", [NETCENTRAL_TYPE_REAL] = "real",
        [NETCENTRAL_TYPE_TEXT] = "text",       [NETCENTRAL_TYPE_NODE] = "node",
        [NETCENTRAL_TYPE_BOOLEAN] = "boolean", [NETCENTRAL_TYPE_LIST] = "list"};
    for (const nci_field *field = fields; field && field->name; field++)
        NCI_TRY(ADD_ROW(ctx, d, kind, field->name, types[field->type], field->help));
    return NETCENTRAL_OK;
}

static netcentral_status add_job(netcentral_context *ctx, description *d, const nci_job *job) {
    static const char *const counts[] = {[0] = "[0, 1]",
                                         [NCI_REQUIRED] = "[1, 1]",
                                         [NCI_REPEATED] = "[0, inf)",
                                         [NCI_REQUIRED | NCI_REPEATED] = "[1, inf)"};
    for (const nci_input *input = job->inputs; input && input->name; input++)
        NCI_TRY(ADD_ROW(ctx, d, "input", input->name, input_types[input->type].name, input->help,
                        NULL, counts[input->flags & (NCI_REQUIRED | NCI_REPEATED)],
                        input->flags & NCI_BY_POSITION ? "argument" : NULL));
    const nci_option *tables[NCI_MOST_OPTION_TABLES];
    nci_job_tables(job, tables);
    for (const nci_option **table = tables; *table; table++)
        NCI_TRY(add_options(ctx, d, name_of(*table), *table, job));
    NCI_TRY(add_fields(ctx, d, "column", job->columns));
    return add_fields(ctx, d, "scalar", job->scalars);
}

static netcentral_status add_every_job(netcentral_context *ctx, description *d) {
    for (size_t i = 0; i < NCI_LENGTH(jobs); i++)
        NCI_TRY(ADD_ROW(ctx, d, [NAME] = jobs[i]->name, [HELP] = jobs[i]->help));
    return NETCENTRAL_OK;
}

netcentral_status netcentral_jobs(netcentral_context *ctx, const char *job,
                                  netcentral_result **result) {
    static const heading of_all[] = {{"job", NAME}, {"help", HELP}, {0}};
    static const heading of_one[] = {
        {"kind", KIND},       {"name", NAME},   {"type", TYPE},   {"help", HELP},
        {"default", DEFAULT}, {"range", RANGE}, {"group", GROUP}, {0}};
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, result);
    description d = {0};
    if (!job)
        return nci_result_finish(tabulate(ctx, &d, of_all, add_every_job(ctx, &d)), result);
    const nci_job *found;
    NCI_TRY(nci_find_job(ctx, job, &found));
    netcentral_result *made = tabulate(ctx, &d, of_one, add_job(ctx, &d, found));
    nci_result_set_text(ctx, made, "job", found->name);
    nci_result_set_text(ctx, made, "help", found->help);
    nci_result_set_text(ctx, made, "details", found->details);
    nci_result_set_boolean(ctx, made, "cluster", found->run_on_cluster != NULL);
    return nci_result_finish(made, result);
}

static netcentral_status require_table(netcentral_context *ctx, const char *name) {
    if (option_table(name))
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND, "there is no option table \"%s\"", name);
}

static netcentral_status add_named_tables(netcentral_context *ctx, description *d,
                                          const char *only) {
    for (size_t i = 0; i < NCI_LENGTH(named_tables); i++)
        if (!only || strcmp(named_tables[i].name, only) == 0)
            NCI_TRY(add_options(ctx, d, named_tables[i].name, named_tables[i].options, NULL));
    return NETCENTRAL_OK;
}

netcentral_status netcentral_options_describe(netcentral_context *ctx, const char *table,
                                              netcentral_result **result) {
    static const heading headings[] = {{"table", GROUP},
                                       {"key", NAME},
                                       {"type", TYPE},
                                       {"default", DEFAULT},
                                       {"range", RANGE},
                                       {"help", HELP},
                                       {0}};
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, result);
    if (table)
        NCI_TRY(require_table(ctx, table));
    description d = {0};
    return nci_result_finish(tabulate(ctx, &d, headings, add_named_tables(ctx, &d, table)), result);
}

netcentral_status netcentral_options_check(netcentral_context *ctx, const char *table,
                                           const netcentral_options *options) {
    NCI_REQUIRE(ctx, table);
    NCI_TRY(require_table(ctx, table));
    return nci_options_read(ctx, options, option_table(table), NULL);
}
