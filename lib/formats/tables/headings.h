/* What the readers of labels and of features know about the headings of columns. */
#ifndef NCI_FORMATS_TABLES_HEADINGS_H
#define NCI_FORMATS_TABLES_HEADINGS_H

#include <stdbool.h>
#include <string.h>

#define NCI_NODE_HEADINGS "node|node_id|id|vertex|vertex_id|name|node_name"
#define NCI_CLASS_HEADINGS "class|category|target|community|cluster|modularity_class"
#define NCI_KNOWN_HEADINGS NCI_NODE_HEADINGS "|" NCI_CLASS_HEADINGS "|label"

/* Missing values among features. Unlike nci_is_missing_mark it lacks "None" and "-", which may be
 * the commonest words of a column of text. */
#define NCI_MISSING_WORDS "na|n/a|#n/a|nan|null|?"

#define NCI_SUMMARY_NAMES "total|totals|grand total|sum|average"

/* A column that is chosen by name, and not by number, implies a header. */
static inline bool nci_picks_by_heading(const char *choice) {
    return choice && strcmp(choice, "none") != 0 && choice[strspn(choice, "0123456789, ")] != '\0';
}

#endif
