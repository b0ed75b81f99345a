/* What the reader of a file format is given, and what it must provide. */
#ifndef NCI_FORMATS_GRAPH_READER_H
#define NCI_FORMATS_GRAPH_READER_H

#include "formats/delimited/records.h"
#include "formats/graph/directions.h"
#include "formats/graph/relations.h"
#include "formats/graph/report.h"

/* The option table "open". */
typedef struct nci_open_config {
    const char *format;                /* "auto", or a name in any case */
    int directed, weighted, bipartite; /* 0, 1 or NCI_AUTO */
    int in_lists;
    int in_memory;
    int edge_attributes;
    const char *source, *target;
    const char *weight; /* the column or edge attribute that the user named, or NULL */
    const char *missing_weight;
    int count_repeats;
    const char *relation, *only_relation;
    const char *names;
    const char *member;
    uint64_t names_from;
    nci_records_config table;
    const netcentral_graph *updated; /* no option: the graph that the file changes, or NULL */
} nci_open_config;

extern const nci_option nci_open_options[];

/* Whether the user chose this value for `format`. */
bool nci_format_is(const nci_open_config *config, const char *name);

/* One file on its way into a builder. A reader declares what the file says, gets its nodes'
 * numbers and sets their attributes through the builder, and adds edges with the calls below,
 * never to builder.edges: in a conversion they move on to disk. */
typedef struct nci_reading {
    const nci_open_config *config;
    nci_stream *stream;
    nci_text *text; /* at its first line; NULL for a binary format */
    nci_builder builder;
    nci_spool spool;
    nci_edge_types edge_types;

    /* A reader whose names are integers below NCI_NONE may set this before its first edge, and give
     * the names as the ends. They are then numbered all at once, without a hash table. */
    bool literal;
    nci_edge largest;
    bool declared, has_arcs, told_of_values;
    uint64_t numbered_nodes; /* if not 0, the builder was given the nodes from 0 up to this */

    bool has_relations;   /* the reader heeds `only_relation` */
    bool drops_relations; /* the graph goes where they cannot be kept */
    nci_relation_tally relations;

    const char *format; /* if it turned out to be another than the reader's */
    nci_report report;
} nci_reading;

/* What a file says of itself. Zeroed, it says nothing. */
typedef struct nci_claims {
    nci_orientation orientation;
    bool weighted;      /* it calls its edges' values weights */
    const char *values; /* it has other values, such as "column 3": weights if the user says so */
    bool bipartite;
    bool exact_names; /* this library wrote it, so "NaN" and "7.0" are names */
} nci_claims;

/* Applies the user's overrides to the claims, and sets the builder's `orientation`, `bipartite` and
 * `edges.weighted`, which the reader may then look at. Call it before the first node, and again
 * whenever the file says more: weights and direction can be switched on late, sides cannot. */
netcentral_status nci_reading_declare(netcentral_context *ctx, nci_reading *reading,
                                      nci_claims claims);

/* An edge as it was written. The weight is dropped if the graph has none. If the builder is
 * bipartite, the source is a node of side 0 and the target one of side 1. */
netcentral_status nci_reading_edge(netcentral_context *ctx, nci_reading *reading, uint32_t source,
                                   uint32_t target, double weight);

/* Many such edges. NULL weights are all 1. */
netcentral_status nci_reading_edges(netcentral_context *ctx, nci_reading *reading,
                                    const nci_edge *ends, const double *weights, size_t count);

/* Keeps an edge's relation as its attribute. Call it for every edge or for none, in their order. */
netcentral_status nci_reading_relation(netcentral_context *ctx, nci_reading *reading, nci_edge ends,
                                       nci_span relation);

/* A notice, if two of the builder's names have the same plain spelling. */
netcentral_status nci_reading_notice_lookalikes(netcentral_context *ctx,
                                                const nci_reading *reading);

/* Hands the literal names so far to the builder, so that any other name can follow. */
netcentral_status nci_reading_stop_literal(netcentral_context *ctx, nci_reading *reading);

/* An edge of a format that can mix directions. A file gives all of its edges this way, or none. The
 * reader still declares the graph directed if it has an arc. */
netcentral_status nci_reading_typed_edge(netcentral_context *ctx, nci_reading *reading,
                                         nci_edge ends, double weight, nci_edge_type edge_type);

/* After the last edge: if the graph is directed, makes two arcs of each edge that goes both ways.
 */
netcentral_status nci_reading_add_reverses(netcentral_context *ctx, nci_reading *reading);

/* Refuses at once the sizes in a header, if they pass the limits or memory cannot hold them. */
netcentral_status nci_reading_expect(netcentral_context *ctx, nci_reading *reading, uint64_t nodes,
                                     uint64_t edges);

/* As nci_builder_settle_nodes. Literal names with gaps are left in the numbering's words. */
netcentral_status nci_reading_settle_nodes(netcentral_context *ctx, nci_reading *reading,
                                           nci_parts *parts, nci_numbering *numbering);

enum { NCI_PROBE_SIZE = 1 << 18 };

typedef struct nci_probe {
    const nci_stream *stream; /* for nci_stream_has_extension and nci_zip_has */
    nci_span head;            /* raw for a binary format, else decoded; it may end within a line */
    bool whole;               /* the head is all of the file */
} nci_probe;

typedef struct nci_reader {
    const char *name; /* the value of `format`, such as "mtx" */
    bool binary;
    bool (*probe)(const nci_probe *probe);
    netcentral_status (*read)(netcentral_context *ctx, nci_reading *reading);
} nci_reader;

/* The structured formats, ending with NULL. Binary ones are probed first, then the others in this
 * order. Text that none of them claims is an edge list. */
extern const nci_reader *const nci_structured_readers[];

#endif
