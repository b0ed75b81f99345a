/* What the writers of all formats share. */
#ifndef NCI_FORMATS_GRAPH_WRITER_H
#define NCI_FORMATS_GRAPH_WRITER_H

#include "base/number.h"
#include "base/options.h"
#include "formats/bytes/output.h"
#include "graph/rows.h"
#include "storage/parts.h"

/* In the order of the choices of `output_format`. */
typedef enum nci_save_format {
    NCI_SAVE_AUTO,
    NCI_SAVE_EDGE_LIST,
    NCI_SAVE_CSV,
    NCI_SAVE_TSV,
    NCI_SAVE_MATLAB,
    NCI_SAVE_MATRIX_MARKET,
    NCI_SAVE_GRAPHML,
    NCI_SAVE_BVGRAPH,
    NCI_SAVE_STORE,
    NCI_SAVE_PARQUET,
    NCI_SAVE_ARROW,
    NCI_SAVE_ARROWS
} nci_save_format;

typedef struct nci_save_plan {
    int output_format;
    int output_header;
    int transpose;
    uint64_t bv_window, bv_chain;
    nci_packing packing;
} nci_save_plan;

extern const nci_option nci_save_options[];

/* Settles the format and the packing without touching any file. */
netcentral_status nci_save_choose(netcentral_context *ctx, const char *path,
                                  const netcentral_options *options, nci_save_plan *plan);

/* For a graph that has some, if the format does not keep them. */
void nci_notice_lost_edge_attributes(netcentral_context *ctx, nci_save_format written);

/* A graph that is ready to be written: checked, with rising rows and its names at hand. */
typedef struct nci_saved_graph {
    netcentral_graph *graph;
    nci_rows rows;
    bool directed, weighted, bipartite;
    uint32_t node_count, left_count;
    nci_names names;
    const nci_attribute *attributes, *edge_attributes;
    size_t attribute_count, edge_attribute_count;
} nci_saved_graph;

/* For a list of edges, which tells the sides of a bipartite graph by their columns, and has no
 * place for isolated nodes. */
netcentral_status nci_saved_graph_check_sides(netcentral_context *ctx,
                                              const nci_saved_graph *saved);
void nci_notice_lost_nodes(netcentral_context *ctx, uint64_t isolated);

/* Close it whether or not this succeeds. */
netcentral_status nci_saved_graph_open(netcentral_context *ctx, netcentral_graph *graph,
                                       nci_saved_graph *saved);
void nci_saved_graph_close(nci_saved_graph *saved);

/* A node's name, which is not terminated and may lie in `digits`. */
const char *nci_saved_graph_name(const nci_saved_graph *saved, uint32_t node,
                                 char digits[NCI_NUMBER_SIZE], size_t *length);

/* Whether node v is named first + v. */
bool nci_saved_graph_counts_from(const nci_saved_graph *saved, uint64_t first);

/* How edges become lines. An undirected edge stands in both rows, and a half has it once. */
typedef enum nci_half { NCI_BOTH_HALVES, NCI_UPPER_HALF, NCI_LOWER_HALF } nci_half;

typedef struct nci_line_style {
    nci_names names;      /* as they are to be written */
    uint64_t target_drop; /* taken from each target's number */
    nci_half half;
    char separator;
    const char *fixed_cell; /* a short one that stands before the weight, or NULL */
} nci_line_style;

/* Writes "source target [fixed cell] [weight]" for each edge, and counts the nodes that have none.
 */
netcentral_status nci_write_lines(netcentral_context *ctx, const nci_saved_graph *saved,
                                  const nci_line_style *style, nci_output *output,
                                  uint64_t *isolated);

/* The formats that are one stream of text. */
typedef netcentral_status nci_text_writer(netcentral_context *ctx, const nci_saved_graph *saved,
                                          const nci_save_plan *plan, nci_output *output);
nci_text_writer nci_write_edge_list, nci_write_table, nci_write_matlab, nci_write_matrix_market,
    nci_write_graphml;

/* The formats that open their own files. */
typedef netcentral_status nci_file_writer(netcentral_context *ctx, const nci_saved_graph *saved,
                                          const nci_save_plan *plan, const char *path);
nci_file_writer nci_write_store, nci_write_bvgraph;

#endif
