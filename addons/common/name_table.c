#include "common/name_table.h"

#include "base/number.h"

#include <stdio.h>

/* The id of a name that is no plain integer: these bits, above 61 bits of its hash. */
static const uint64_t HASHED = UINT64_C(1) << 63, RIGHT = UINT64_C(1) << 62;

/* About what malloc adds to a short text. */
enum { TEXT_OVERHEAD = 24 };

static struct nci_id_slot *slot_of(const nci_id_table *table, uint64_t id) {
    size_t mask = table->slot_count - 1, i = (size_t)nci_addon_scramble(id) & mask;
    while (table->slots[i].value && table->slots[i].id != id)
        i = (i + 1) & mask;
    return &table->slots[i];
}

uint64_t nci_id_table_get(const nci_id_table *table, uint64_t id) {
    return table->slots ? slot_of(table, id)->value : 0;
}

static netcentral_status widen(netcentral_context *ctx, nci_id_table *table) {
    nci_id_table wider = {NULL, table->count, table->slots ? 2 * table->slot_count : 16, NULL};
    NCI_TRY(netcentral_charge_set(&wider.charge, ctx, wider.slot_count * sizeof *wider.slots));
    wider.slots = calloc(wider.slot_count, sizeof *wider.slots);
    if (!wider.slots) {
        nci_id_table_free(&wider);
        return ADDON_NO_MEMORY(ctx);
    }
    for (size_t i = 0; table->slots && i < table->slot_count; i++)
        if (table->slots[i].value)
            *slot_of(&wider, table->slots[i].id) = table->slots[i];
    nci_id_table_free(table);
    *table = wider;
    return NETCENTRAL_OK;
}

netcentral_status nci_id_table_set(netcentral_context *ctx, nci_id_table *table, uint64_t id,
                                   uint64_t value) {
    if (!table->slots || 2 * table->count >= table->slot_count)
        NCI_TRY(widen(ctx, table));
    struct nci_id_slot *slot = slot_of(table, id);
    table->count += !slot->value;
    *slot = (struct nci_id_slot){id, value};
    return NETCENTRAL_OK;
}

void nci_id_table_free(nci_id_table *table) {
    nci_addon_free(table->slots, &table->charge);
    *table = (nci_id_table){0};
}

static const char *text_of(const nci_name_table *table, const nci_id_table *map, uint64_t id) {
    uint64_t place = nci_id_table_get(map, id);
    return place ? table->texts[place - 1] : NULL;
}

static netcentral_status keep(netcentral_context *ctx, nci_name_table *table, nci_id_table *map,
                              uint64_t id, const char *text) {
    NCI_TRY(ADDON_RESERVE(ctx, table->texts, table->count, table->capacity, table->array_charge));
    size_t text_bytes = table->text_bytes + strlen(text) + TEXT_OVERHEAD;
    NCI_TRY(netcentral_charge_set(&table->text_charge, ctx, text_bytes));
    table->texts[table->count] = strdup(text);
    if (!table->texts[table->count])
        return ADDON_NO_MEMORY(ctx);
    table->text_bytes = text_bytes;
    return nci_id_table_set(ctx, map, id, ++table->count);
}

/* Only digits that print back as they were written, and fit a signed 64-bit integer. */
static bool parse_plain(const char *name, uint64_t *value) {
    return nci_parse_plain_integer(name, strlen(name), value) && *value < HASHED;
}

bool nci_name_table_is_integer(const char *name) {
    uint64_t value;
    return name[0] == '-' ? parse_plain(name + 1, &value) && value > 0 : parse_plain(name, &value);
}

netcentral_status nci_name_table_add(netcentral_context *ctx, nci_name_table *table,
                                     const char *name, bool right, uint64_t *id) {
    if (!right && parse_plain(name, id))
        return NETCENTRAL_OK;
    *id = HASHED | (right ? RIGHT : 0) | nci_addon_hash(name, strlen(name)) >> 3;
    for (const char *holder; (holder = text_of(table, &table->names, *id)); ++*id)
        if (strcmp(holder, name) == 0)
            return NETCENTRAL_OK;
    return keep(ctx, table, &table->names, *id, name);
}

bool nci_name_table_is_right(uint64_t id) {
    return id >= NCI_NAME_FIRST_RIGHT;
}

const char *nci_name_table_name(const nci_name_table *table, uint64_t id,
                                char digits[NCI_NAME_DIGITS]) {
    if (id & HASHED)
        return text_of(table, &table->names, id);
    snprintf(digits, NCI_NAME_DIGITS, "%" PRIu64, id);
    return digits;
}

netcentral_status nci_name_table_set_label(netcentral_context *ctx, nci_name_table *table,
                                           uint64_t id, const char *label) {
    return nci_id_table_get(&table->labels, id) ? NETCENTRAL_OK
                                                : keep(ctx, table, &table->labels, id, label);
}

const char *nci_name_table_label(const nci_name_table *table, uint64_t id) {
    return text_of(table, &table->labels, id);
}

const char *nci_name_table_sides(const char *name, bool *left, bool *right) {
    *right = strncmp(name, "left:", 5) != 0;
    *left = strncmp(name, "right:", 6) != 0;
    return *left && *right ? name : strchr(name, ':') + 1;
}

netcentral_status nci_addon_reply_text(netcentral_reply *reply, const char *text) {
    return text ? netcentral_reply_text(reply, text, strlen(text)) : NETCENTRAL_OK;
}

void nci_name_table_free(nci_name_table *table) {
    for (size_t i = 0; i < table->count; i++)
        free(table->texts[i]);
    netcentral_charge_set(&table->text_charge, NULL, 0);
    nci_addon_free(table->texts, &table->array_charge);
    nci_id_table_free(&table->names);
    nci_id_table_free(&table->labels);
}
