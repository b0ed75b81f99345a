/* A graph with more nodes than another, which have no edges. */
#ifndef NCI_GRAPH_MORE_NODES_H
#define NCI_GRAPH_MORE_NODES_H

#include "base/texts.h"
#include "graph/graph.h"

/* The base needs the ids 0 to n-1, and the new nodes follow those. Of its arrays only the offsets
 * are copied. It takes over the names, which the base must lack, and their index, also when it
 * fails. On a bipartite graph a name may start with "left:" or "right:", to be found by. */
netcentral_status nci_graph_with_more_nodes(netcentral_context *ctx, netcentral_graph *base,
                                            nci_texts *names, nci_text_index *index,
                                            netcentral_graph **graph);

#endif
