/* Lists of edges in NumPy arrays, as graph-learning code saves them. */
#ifndef NCI_FORMATS_EDGE_ARRAY_H
#define NCI_FORMATS_EDGE_ARRAY_H

#include "formats/graph/reader.h"
#include "formats/tables/npy.h"

/* Whether an .npy, whose header has been read, is a list of edges and not a matrix. A notice says
 * which is taken if it could be either. */
netcentral_status nci_edge_array_detect(netcentral_context *ctx, const nci_reading *reading,
                                        const nci_npy *array, bool *found);
netcentral_status nci_edge_array_read(netcentral_context *ctx, nci_reading *reading,
                                      const nci_npy *array);

/* An .npz with such an array, and perhaps with weights and classes. */
#define NCI_EDGE_ARRAYS "edges.npy|edge_index.npy"
netcentral_status nci_edge_array_read_npz(netcentral_context *ctx, nci_reading *reading);

#endif
