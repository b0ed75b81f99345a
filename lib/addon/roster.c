#include "roster.h"

#include <stdio.h>

/* The id of a name that is no plain integer: these bits, above 61 bits of its hash. */
static const uint64_t HASHED = UINT64_C(1) << 63, RIGHT = UINT64_C(1) << 62;

static struct nci_id_slot *slot_of(const nci_id_table *table, uint64_t id) {
    size_t mask = table->slot_count - 1, i = (size_t)nci_addon_scramble(id) & mask;
    while (table->slots[i].value && table->slots[i].id != id)
        i = (i + 1) & mask;
    return &table->slots[i];
}

uint64_t nci_id_table_get(const nci_id_table *table, uint64_t id) {
    return table->slots ? slot_of(table, id)->value : 0;
}

static bool widen(nci_id_table *table) {
    nci_id_table wider = {NULL, table->count, table->slots ? 2 * table->slot_count : 16};
    wider.slots = calloc(wider.slot_count, sizeof *wider.slots);
    if (!wider.slots)
        return false;
    for (size_t i = 0; table->slots && i < table->slot_count; i++)
        if (table->slots[i].value)
            *slot_of(&wider, table->slots[i].id) = table->slots[i];
    free(table->slots);
    *table = wider;
    return true;
}

bool nci_id_table_set(nci_id_table *table, uint64_t id, uint64_t value) {
    if ((!table->slots || 2 * table->count >= table->slot_count) && !widen(table))
        return false;
    struct nci_id_slot *slot = slot_of(table, id);
    table->count += !slot->value;
    *slot = (struct nci_id_slot){id, value};
    return true;
}

void nci_id_table_free(nci_id_table *table) {
    free(table->slots);
    *table = (nci_id_table){0};
}

static const char *text_of(const nci_roster *roster, const nci_id_table *table, uint64_t id) {
    uint64_t place = nci_id_table_get(table, id);
    return place ? roster->texts[place - 1] : NULL;
}

static bool keep(nci_roster *roster, nci_id_table *table, uint64_t id, const char *text) {
    if (!ADDON_GROW(roster->texts, roster->count, roster->capacity))
        return false;
    roster->texts[roster->count] = strdup(text);
    return roster->texts[roster->count] && nci_id_table_set(table, id, ++roster->count);
}

/* Only digits that print back as they were written, and fit a signed 64-bit integer. */
static bool parse_plain(const char *name, uint64_t *value) {
    size_t length = 0;
    for (*value = 0; name[length] >= '0' && name[length] <= '9' && length < 19; length++)
        *value = 10 * *value + (uint64_t)(name[length] - '0');
    return length > 0 && !name[length] && (name[0] != '0' || length == 1) && *value < HASHED;
}

bool nci_roster_is_integer(const char *name) {
    uint64_t value;
    return name[0] == '-' ? parse_plain(name + 1, &value) && value > 0 : parse_plain(name, &value);
}

bool nci_roster_add(nci_roster *roster, const char *name, bool right, uint64_t *id) {
    if (!right && parse_plain(name, id))
        return true;
    *id = HASHED | (right ? RIGHT : 0) | nci_addon_hash(name, strlen(name)) >> 3;
    for (const char *holder; (holder = text_of(roster, &roster->names, *id)); ++*id)
        if (strcmp(holder, name) == 0)
            return true;
    return keep(roster, &roster->names, *id, name);
}

bool nci_roster_is_right(uint64_t id) {
    return (id & HASHED) && (id & RIGHT);
}

const char *nci_roster_name(const nci_roster *roster, uint64_t id, char digits[NCI_ROSTER_DIGITS]) {
    if (id & HASHED)
        return text_of(roster, &roster->names, id);
    snprintf(digits, NCI_ROSTER_DIGITS, "%" PRIu64, id);
    return digits;
}

bool nci_roster_set_label(nci_roster *roster, uint64_t id, const char *label) {
    return nci_id_table_get(&roster->labels, id) || keep(roster, &roster->labels, id, label);
}

const char *nci_roster_label(const nci_roster *roster, uint64_t id) {
    return text_of(roster, &roster->labels, id);
}

const char *nci_roster_sides(const char *name, bool *left, bool *right) {
    *right = strncmp(name, "left:", 5) != 0;
    *left = strncmp(name, "right:", 6) != 0;
    return *left && *right ? name : strchr(name, ':') + 1;
}

netcentral_status nci_addon_reply_text(netcentral_reply *reply, const char *text) {
    return text ? netcentral_reply_text(reply, text, strlen(text)) : NETCENTRAL_OK;
}

void nci_roster_free(nci_roster *roster) {
    for (size_t i = 0; i < roster->count; i++)
        free(roster->texts[i]);
    free(roster->texts);
    nci_id_table_free(&roster->names);
    nci_id_table_free(&roster->labels);
}
