#include "formats/graph/readers.h"

/* Those with a signature come first, and DOT before GML, since both may have "graph [". METIS has
 * none, and must be told from an edge list. */
const nci_reader *const nci_structured_readers[] = {
    &nci_npz_reader,
    &nci_npy_reader,
    &nci_graphml_reader,
    &nci_gexf_reader,
    &nci_json_reader,
    &nci_dot_reader,
    &nci_tgf_reader,
    &nci_gml_reader,
    &nci_mtx_reader,
    &nci_pajek_reader,
    &nci_dimacs_reader,
    &nci_metis_reader,
    NULL,
};
