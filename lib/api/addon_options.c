/* The option tables of the add-on libraries. They are data in the core, so that checking, help and
 * the bindings treat them like any other; the add-ons read them through public calls. */
#include "base/options.h"

#define KEY(key, type, fallback, range, help)                                                      \
    { key, type, 0, fallback, range, help, NULL }

const nci_option nci_http_options[] = {
    KEY("journal", NCI_TEXT, NULL, NCI_FILE_TO_WRITE,
        "file of the replies paid for, to go on from later"),
    KEY("max_requests", NCI_INTEGER, "auto", NULL,
        "cap on all requests, those in the journal included"),
    KEY("seed", NCI_INTEGER, "1", NULL, "seed of the run, which the journal remembers"),
    KEY("token_env", NCI_TEXT, NULL, NULL, "environment variable that holds the access token"),
    KEY("token_file", NCI_TEXT, NULL, NCI_FILE_TO_READ, "file that holds the access token"),
    KEY("contact", NCI_TEXT, NULL, NULL, "your address or web page, for the User-Agent"),
    KEY("ca_file", NCI_TEXT, NULL, NCI_FILE_TO_READ,
        "certificates to trust in place of the system's"),
    KEY("connections", NCI_INTEGER, "auto", "[1, 64]",
        "requests in flight: 8, or what the service allows"),
    KEY("per_minute", NCI_INTEGER, "auto", "[1, inf)",
        "most requests a minute, on top of the rate-limit headers"),
    KEY("random", NCI_BOOLEAN, "true", NULL, "ask the service for random nodes"),
    KEY("random_url", NCI_TEXT, NULL, NULL, "URL of another server that lists the nodes"),
    KEY("random_range", NCI_INTEGER, "auto", "[1, 1e18]",
        "bound on the positions or ids among which nodes are drawn"),
    KEY("retries", NCI_INTEGER, "5", "[0, 100]", "further tries of a request that fails"),
    KEY("patience", NCI_INTEGER, "12", "[1, 10000]",
        "failures in a row after which the server counts as down"),
    KEY("backoff", NCI_REAL, "0.1", "[0.001, 600]",
        "seconds to wait after a failure, doubled each time"),
    KEY("timeout", NCI_REAL, "60", "[0.001, 86400]", "seconds allowed for one request"),
    KEY("max_wait", NCI_REAL, "3900", "[0, inf)", "most seconds to wait for a rate limit"),
    KEY("max_reply", NCI_INTEGER, "33554432", "[1, inf)", "most bytes in one reply"),
    KEY("max_pages", NCI_INTEGER, "100000", "[1, inf)", "most pages in one list"),
    {0}};

const nci_option nci_sql_options[] = {
    KEY("table", NCI_TEXT, "edges", NULL, "table or view with one row per edge"),
    KEY("query", NCI_TEXT, NULL, NULL, "SELECT that gives the edges, in place of a table"),
    KEY("source", NCI_TEXT, "source", NULL, "column of an edge's first end"),
    KEY("target", NCI_TEXT, "target", NULL, "column of an edge's second end"),
    KEY("weight", NCI_TEXT, NULL, NULL, "column of an edge's weight"),
    KEY("directed", NCI_BOOLEAN, "auto", NULL, "edges run from source to target"),
    KEY("bipartite", NCI_BOOLEAN, "auto", NULL, "sources and targets are separate sets of nodes"),
    KEY("symmetric", NCI_BOOLEAN, "false", NULL, "each undirected edge has a row both ways"),
    KEY("unique", NCI_BOOLEAN, "auto", NULL, "no row repeats an edge; known from a unique index"),
    KEY("node_table", NCI_TEXT, NULL, NULL, "table or view with one row per node"),
    KEY("node_query", NCI_TEXT, NULL, NULL, "SELECT that gives the nodes, in place of a table"),
    KEY("node_id", NCI_TEXT, "id", NULL, "column of a node's id"),
    KEY("node_label", NCI_TEXT, NULL, NULL, "column of a node's readable name"),
    KEY("node_degree", NCI_TEXT, NULL, NULL, "column of a node's stored degree or in-degree"),
    {0}};
