/* Labels while they are read: first with the names that were written, then with ids. */
#ifndef NCI_FORMATS_TABLES_LABEL_ENTRIES_H
#define NCI_FORMATS_TABLES_LABEL_ENTRIES_H

#include "base/texts.h"
#include "formats/tables/lookup.h"

enum { NCI_LABELS_AUTO, NCI_LABELS_TABLE, NCI_LABELS_BLOCKS, NCI_LABELS_FROM_0, NCI_LABELS_FROM_1 };
enum { NCI_BY_AUTO, NCI_BY_NAME, NCI_BY_LABEL };
enum { NCI_SIDE_AUTO, NCI_SIDE_LEFT, NCI_SIDE_RIGHT };

#define NCI_ONE_CLASS                                                                              \
    "several labels per node are not supported: keep one class for each node, or classify each "   \
    "class against the rest"

typedef struct nci_labels_config {
    int label_format;
    const char *node_column, *class_column, *missing_class;
    int label_by, label_side, skip_unknown, merge_lookalikes;
    int label_header;
    const char *label_delimiter, *label_comments, *label_encoding;
} nci_labels_config;

typedef struct nci_label_entry {
    uint64_t node;
    uint64_t line;
    uint32_t class; /* NCI_NONE once the entry is dropped */
} nci_label_entry;

/* Zeroed, it is empty. */
typedef struct nci_label_entries {
    nci_label_entry *items;
    size_t count, capacity;
    nci_texts names; /* by entry, if they come from an input; each ends in a NUL */
    nci_texts classes;
    nci_text_index class_index;
    uint64_t skipped;
} nci_label_entries;

/* An entry without a class is left out. `name` has no text where the id is known. */
netcentral_status nci_label_entries_add(netcentral_context *ctx, nci_label_entries *entries,
                                        uint64_t node, nci_span name, nci_span class,
                                        uint64_t line);
const char *nci_label_entry_name(const nci_label_entries *entries, size_t entry);

void nci_label_entries_free(nci_label_entries *entries);

/* Merges repeats, and refuses two classes for a node. `origin` is NULL if they have none. */
netcentral_status nci_label_entries_finish(netcentral_context *ctx, nci_label_entries *entries,
                                           const nci_origin *origin, netcentral_result **labels);

/* The readable labels of a graph's nodes, indexed when they are first needed. */
typedef struct nci_label_index {
    bool built;
    nci_texts texts;
    nci_text_index index;
    uint32_t *nodes; /* by text; NCI_NONE if several nodes have it */
    size_t capacity;
} nci_label_index;

/* One reading of labels. */
typedef struct nci_labels_reading {
    nci_labels_config config;
    nci_table_input *input;
    nci_label_index labels;
    nci_label_entries entries;
    bool has_ids;         /* so that no name is looked up */
    bool may_have_header; /* the first entry is a table's first row */
} nci_labels_reading;

netcentral_status nci_labels_read_columns(netcentral_context *ctx, nci_labels_reading *reading);
netcentral_status nci_labels_read_blocks(netcentral_context *ctx, nci_labels_reading *reading);
netcentral_status nci_labels_look_like_blocks(netcentral_context *ctx, nci_labels_reading *reading,
                                              bool *blocks);

/* One column of classes, in which the position of a row gives its node. */
netcentral_status nci_labels_look_ordered(netcentral_context *ctx, nci_labels_reading *reading,
                                          bool *ordered);
netcentral_status nci_labels_read_ordered(netcentral_context *ctx, nci_labels_reading *reading);

/* Applies `missing_class` and `merge_lookalikes`, and gives notices of doubtful classes. */
netcentral_status nci_labels_settle_classes(netcentral_context *ctx, nci_labels_reading *reading);

/* Whether some node has this name or label. */
netcentral_status nci_labels_is_node(netcentral_context *ctx, nci_labels_reading *reading,
                                     nci_span name, bool *known);

/* Gives every entry its id, drops it, or fails. */
netcentral_status nci_labels_find_nodes(netcentral_context *ctx, nci_labels_reading *reading);
void nci_label_index_free(nci_label_index *labels);

#endif
