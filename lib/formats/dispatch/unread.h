/* Text formats that are recognised but not read. */
#ifndef NCI_FORMATS_DISPATCH_UNREAD_H
#define NCI_FORMATS_DISPATCH_UNREAD_H

#include "formats/graph/reader.h"

/* Each gives the name of the format and what to do, or NULL. The first is certain, whatever the
 * file is called. The second goes by a start that a list of edges could have too. */
const char *nci_unread_format(const nci_probe *probe, const nci_open_config *config);
const char *nci_likely_unread_format(const nci_probe *probe);

#endif
