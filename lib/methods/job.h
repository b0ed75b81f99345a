/* A job's descriptor, and what a running job may ask of the registry. A descriptor that is named
 * nci_NAME_job and listed in `jobs` in its folder's meson.build appears in netcentral_run, the
 * command, Python and the reference. */
#ifndef NCI_METHODS_JOB_H
#define NCI_METHODS_JOB_H

#include "base/options.h"
#include "table/result.h"

#include <netcentral/cluster.h>
#include <netcentral/features.h>
#include <netcentral/filter.h>
#include <netcentral/jobs.h>

/* The types from NCI_NODE to NCI_CLASS_SIZES are read into a table, as by the call named. */
typedef enum nci_input_type {
    NCI_GRAPH,
    NCI_NODE,      /* by name; all of the input's values make one table with the column "node" */
    NCI_NODES,     /* netcentral_nodes_read; the input "exclude" may have no rows */
    NCI_QUERIES,   /* the same with the text "query". A query's rows are adjacent, and queries stand
                      in the order of their first rows. `skip_unknown` adds "skipped_queries". */
    NCI_NAMES,     /* the same without a graph, so nodes stay text */
    NCI_LABELS,    /* netcentral_labels_read */
    NCI_ATTRIBUTE, /* netcentral_labels_from_attribute */
    NCI_DEGREES,   /* netcentral_degrees_read */
    NCI_NODE_FEATURES, /* netcentral_features_read, and so no table; see `read_features` */
    NCI_CLASS_SIZES,   /* netcentral_labels_read_sizes, or a list such as A=3,B=1 */
    NCI_WORD,
    NCI_FILE,
    NCI_GRAPH_OUTPUT,  /* netcentral_graph_save */
    NCI_BLOCKS_OUTPUT, /* netcentral_labels_write_blocks */
    NCI_TABLE_OUTPUT   /* goes to the caller's callback */
} nci_input_type;

enum {
    NCI_REQUIRED = 1,
    NCI_REPEATED = 2,
    NCI_BY_POSITION = 4,
    NCI_WITH_WEIGHTS = 8,
    NCI_OR_EDGES = 16 /* a list of nodes may be one of edges, with "source" and "target" */
};

typedef struct nci_input {
    const char *name;
    nci_input_type type;
    unsigned flags;
    const char *help;
} nci_input;

/* A column or scalar. A name that ends in * stands for all that start so. */
typedef struct nci_field {
    const char *name;
    int32_t type;
    const char *help;
} nci_field;

enum { NCI_MOST_OPTION_TABLES = 8 };

typedef struct nci_request nci_request;

/* Each list ends with {0}, and may be NULL. */
typedef struct nci_job {
    const char *name;
    const char *help;    /* one line */
    const char *details; /* a few sentences, then examples of the command, indented */
    const nci_input *inputs;
    const nci_option *options[NCI_MOST_OPTION_TABLES]; /* a key goes to each table that has it */
    const char *withheld;                              /* keys of those that it refuses, as "a|b" */
    const nci_field *columns, *scalars;
    uint64_t needs; /* NETCENTRAL_NEEDS_ bits */

    /* Optional. Refuses what does not go together, and adds to request->needs. It runs before the
     * graph is open. */
    netcentral_status (*check)(netcentral_context *ctx, nci_request *request);
    netcentral_status (*run)(netcentral_context *ctx, nci_request *request);
    /* Optional. Takes the place of `run` on every rank of a cluster, if all nodes are needed. */
    netcentral_status (*run_on_cluster)(netcentral_context *ctx, nci_request *request);
} nci_job;

struct nci_request {
    const nci_job *job;
    netcentral_graph *graph;
    bool with_graph;
    uint64_t needs;
    const netcentral_cluster *cluster;
    const netcentral_input *inputs;
    netcentral_output_fn receive;
    void *user;

    /* The job's option tables, then those of its inputs' readers, each with its share of the keys.
     */
    const nci_option *tables[NCI_MOST_OPTION_TABLES];
    netcentral_options *options[NCI_MOST_OPTION_TABLES];
    netcentral_result **tables_read; /* one for each of `inputs` */
    netcentral_features *features;   /* once they are read; `graph` is then theirs */

    /* The registry supplies these, since a method knows no file format. `read` lends the table of
     * a value until the job ends; NULL gives NULL. `write` writes a graph or labels. */
    netcentral_status (*read)(netcentral_context *ctx, nci_request *request,
                              const netcentral_input *value, const netcentral_result **table);
    netcentral_status (*write)(netcentral_context *ctx, nci_request *request, const char *output,
                               netcentral_graph *graph, const netcentral_result *labels);

    /* Reads the input "features" or "feature_attribute", if there is one. That may add nodes, so it
     * comes before any other use of the graph. */
    netcentral_status (*read_features)(netcentral_context *ctx, nci_request *request);
};

/* clang-format off */
#define NCI_INPUT_GRAPH {"graph", NCI_GRAPH, NCI_REQUIRED | NCI_BY_POSITION, "the network"}
#define NCI_INPUT_OUT                                                                              \
    {"out", NCI_GRAPH_OUTPUT, NCI_REQUIRED | NCI_BY_POSITION, "the file for the new graph"}
#define NCI_INPUT_STARTS                                                                           \
    {"from", NCI_NODE, NCI_REPEATED, "where to start if the graph has no random nodes"}
#define NCI_INPUT_WHERE                                                                            \
    {"where", NCI_WORD, NCI_REPEATED, "only nodes with KEY=VALUE: an attribute, or side=left|right"}
#define NCI_COLUMN_NODE {"node", NETCENTRAL_TYPE_NODE, "the node"}
#define NCI_SCALAR_REQUESTS {"requests", NETCENTRAL_TYPE_INTEGER, "requests spent"}
#define NCI_SCALAR_FAILED {"failed", NETCENTRAL_TYPE_INTEGER, "nodes whose requests failed"}
#define NCI_SCALAR_SEED {"seed", NETCENTRAL_TYPE_INTEGER, "seed of the random streams"}
#define NCI_SCALAR_STOP                                                                            \
    {"stop", NETCENTRAL_TYPE_TEXT,                                                                 \
     "why it ended: complete, rule, budget, exhausted, iterations or cancelled"}
#define NCI_SCALARS_OF_SIZE                                                                        \
    {"nodes", NETCENTRAL_TYPE_INTEGER, "nodes of the graph"},                                      \
    {"edges", NETCENTRAL_TYPE_INTEGER, "its edges, self-loops included"}
#define NCI_SCALARS_OF_GRAPH                                                                       \
    NCI_SCALARS_OF_SIZE,                                                                           \
    {"self_loops", NETCENTRAL_TYPE_INTEGER, "edges from a node to itself"},                        \
    {"repeats", NETCENTRAL_TYPE_INTEGER, "edges that were merged into another"},                   \
    {"directed", NETCENTRAL_TYPE_BOOLEAN, "edges have a direction"},                               \
    {"weighted", NETCENTRAL_TYPE_BOOLEAN, "edges have weights"},                                   \
    {"bipartite", NETCENTRAL_TYPE_BOOLEAN, "every edge joins a left node to a right node"},        \
    {"format", NETCENTRAL_TYPE_TEXT, "what the graph was read from"}
/* clang-format on */

/* Value number `index` of an input, or NULL. */
const netcentral_input *nci_request_value(const nci_request *request, const char *input,
                                          size_t index);

static inline bool nci_request_has(const nci_request *request, const char *input) {
    return nci_request_value(request, input, 0) != NULL;
}

/* The table of an input's first value, or NULL if it has none. */
static inline netcentral_status nci_request_read(netcentral_context *ctx, nci_request *request,
                                                 const char *input,
                                                 const netcentral_result **table) {
    return request->read(ctx, request, nci_request_value(request, input, 0), table);
}

/* Makes the filter of the inputs `set`, "exclude" and "where", for the caller to free. It is NULL
 * if none of them has a value. */
netcentral_status nci_request_filter(netcentral_context *ctx, nci_request *request, const char *set,
                                     netcentral_filter **filter);

/* All values of an input, ending with NULL. The caller frees the list, and not the texts. */
netcentral_status nci_request_texts(netcentral_context *ctx, const nci_request *request,
                                    const char *input, const char ***texts);

/* The keys that were given for one of the job's option tables. The job may set more. */
netcentral_options *nci_request_options(const nci_request *request, const nci_option *table);

static inline netcentral_status nci_request_config(netcentral_context *ctx,
                                                   const nci_request *request,
                                                   const nci_option *table, void *config) {
    return nci_options_read(ctx, nci_request_options(request, table), table, config);
}

/* A key's value as it was given, or NULL. */
const char *nci_request_option(const nci_request *request, const char *key);

/* Hands over the next part of the result. It is a netcentral_rows_fn. */
netcentral_status nci_request_emit(void *request, netcentral_result *rows);

/* Hands over the rows, and adds to their scalars those of `more` that they lack. It may be NULL. */
netcentral_status nci_request_emit_with(netcentral_context *ctx, nci_request *request,
                                        netcentral_result *rows, const netcentral_result *more);

/* Saves a graph to the input "out", frees it, and hands over the report. */
netcentral_status nci_request_emit_graph(netcentral_context *ctx, nci_request *request,
                                         netcentral_graph *graph, netcentral_result *report);

/* As nci_request_emit_with, for one rank's rows, which rank 0 receives from all. `falling` is as
 * for netcentral_cluster_collect. */
netcentral_status nci_request_collect(netcentral_context *ctx, nci_request *request,
                                      netcentral_result *own, const char *falling,
                                      const netcentral_result *more);

#endif
