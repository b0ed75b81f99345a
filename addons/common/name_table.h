/* The name table gives a remote node's name an id that does not depend on when it was met, so ties
 * break the same way in every run. A plain integer is its own id, and takes no memory. */
#ifndef NCI_COMMON_NAME_TABLE_H
#define NCI_COMMON_NAME_TABLE_H

#include "common/addon.h"

/* A map from ids to values other than 0. Zeroed, it is empty. */
typedef struct nci_id_table {
    struct nci_id_slot {
        uint64_t id, value;
    } * slots;
    size_t count, slot_count;
    netcentral_charge *charge;
} nci_id_table;

uint64_t nci_id_table_get(const nci_id_table *table, uint64_t id); /* 0 if absent */
netcentral_status nci_id_table_set(netcentral_context *ctx, nci_id_table *table, uint64_t id,
                                   uint64_t value);
void nci_id_table_free(nci_id_table *table);

/* Zeroed, it is empty. */
typedef struct nci_name_table {
    nci_id_table names, labels; /* to 1 + the place in `texts` */
    char **texts;
    size_t count, capacity, text_bytes;
    netcentral_charge *array_charge, *text_charge;
} nci_name_table;

enum { NCI_NAME_DIGITS = 24 };

/* The right side's ids are those from here on. */
#define NCI_NAME_FIRST_RIGHT (UINT64_C(3) << 62)

/* `right` is the side in a bipartite graph, where one name may stand for two nodes. */
netcentral_status nci_name_table_add(netcentral_context *ctx, nci_name_table *table,
                                     const char *name, bool right, uint64_t *id);
bool nci_name_table_is_right(uint64_t id);
bool nci_name_table_is_integer(const char *name);

/* NULL for an id that the table never gave out. */
const char *nci_name_table_name(const nci_name_table *table, uint64_t id,
                                char digits[NCI_NAME_DIGITS]);

/* The first label stays. */
netcentral_status nci_name_table_set_label(netcentral_context *ctx, nci_name_table *table,
                                           uint64_t id, const char *label);
const char *nci_name_table_label(const nci_name_table *table, uint64_t id); /* or NULL */

/* Skips "left:" or "right:", and tells which sides the name may be on. */
const char *nci_name_table_sides(const char *name, bool *left, bool *right);

/* Answers with the text, unless it is NULL. */
netcentral_status nci_addon_reply_text(netcentral_reply *reply, const char *text);

void nci_name_table_free(nci_name_table *table);

#endif
