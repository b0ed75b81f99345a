/* The readers that read.c lists beside those of edge lists. */
#ifndef NCI_FORMATS_EDGELIST_READERS_H
#define NCI_FORMATS_EDGELIST_READERS_H

#include "formats/graph/reader.h"

extern const nci_reader nci_adjlist_reader, nci_sif_reader, nci_ntriples_reader;

/* Sets *reader to one of the first two if the text's first rows are lists of neighbours, with a
 * notice; else to NULL. */
netcentral_status nci_find_neighbor_lists(netcentral_context *ctx, const nci_reading *reading,
                                          const nci_reader **reader);

/* The delimiter of such lists. */
char nci_find_list_delimiter(const nci_dialect *dialect, nci_span head, bool relations);

/* If a row's first cell is "NAME:" or starts with "NAME: ", the length of the name; else 0. */
size_t nci_name_before_colon(nci_span cell);

#endif
