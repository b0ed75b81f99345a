/* The readers of the structured formats. docs/formats.md says what each accepts. */
#ifndef NCI_FORMATS_GRAPH_READERS_H
#define NCI_FORMATS_GRAPH_READERS_H

#include "formats/graph/reader.h"

extern const nci_reader nci_dimacs_reader, nci_dot_reader, nci_gexf_reader, nci_gml_reader,
    nci_graphml_reader, nci_json_reader, nci_metis_reader, nci_mtx_reader, nci_npy_reader,
    nci_npz_reader, nci_pajek_reader, nci_tgf_reader;

#define NCI_OTHER_JSON "JSON, but not a graph of \"nodes\" and \"links\"; export the edges as CSV"

/* TGF has no signature, and a list of edges may have a line "#" too. */
typedef enum nci_likeness { NCI_UNLIKE, NCI_POSSIBLE, NCI_CERTAIN } nci_likeness;
netcentral_status nci_tgf_likeness(netcentral_context *ctx, const nci_probe *probe,
                                   nci_likeness *likeness);

#endif
