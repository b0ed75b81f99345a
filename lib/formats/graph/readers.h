/* The readers of the structured formats. docs/formats.md says what each accepts. */
#ifndef NCI_FORMATS_GRAPH_READERS_H
#define NCI_FORMATS_GRAPH_READERS_H

#include "formats/graph/reader.h"

extern const nci_reader nci_dimacs_reader, nci_gexf_reader, nci_gml_reader, nci_graphml_reader,
    nci_metis_reader, nci_mtx_reader, nci_npy_reader, nci_npz_reader, nci_pajek_reader;

#endif
