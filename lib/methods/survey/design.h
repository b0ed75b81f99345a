/* The steps that make a sample: the search for hubs, and the units of each design. */
#ifndef NCI_SURVEY_DESIGN_H
#define NCI_SURVEY_DESIGN_H

#include "methods/survey/frame.h"

/* Spends the crawl's budget on reading hubs, beginning with the nodes of these ids. */
netcentral_status nci_node_sample_find_hubs(netcentral_context *ctx, nci_node_sample *sample,
                                            const uint64_t *starts, size_t start_count);

/* Each adds a few units, or none if it fails. */
netcentral_status nci_node_sample_draw(netcentral_context *ctx, nci_node_sample *sample);
netcentral_status nci_node_sample_step(netcentral_context *ctx, nci_node_sample *sample);

/* Draws nodes, and if they come cheap and the count is hidden adds further ones as probes. */
netcentral_status nci_node_sample_draw_nodes(netcentral_context *ctx, nci_node_sample *sample,
                                             size_t count, uint32_t *nodes);

#endif
