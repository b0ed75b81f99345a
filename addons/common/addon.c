#include "common/addon.h"

#include "os/text.h"

#include <stdarg.h>
#include <stdio.h>

netcentral_status nci_addon_grow(netcentral_context *ctx, void *array_address, size_t *capacity,
                                 size_t size, netcentral_charge **charge) {
    void *array;
    memcpy(&array, array_address, sizeof array);
    size_t doubled = *capacity ? 2 * *capacity : 16;
    if (doubled > SIZE_MAX / 2 / size)
        return ADDON_NO_MEMORY(ctx);
    if (ctx)
        NCI_TRY(netcentral_charge_set(charge, ctx, doubled * size));
    array = realloc(array, doubled * size);
    if (!array) {
        netcentral_charge_set(charge, NULL, *capacity * size);
        return ADDON_NO_MEMORY(ctx);
    }
    memcpy(array_address, &array, sizeof array);
    *capacity = doubled;
    return NETCENTRAL_OK;
}

void nci_addon_free(void *block, netcentral_charge **charge) {
    free(block);
    netcentral_charge_set(charge, NULL, 0);
}

static bool make_room(nci_string *string, size_t length) {
    while (!string->failed && string->capacity - string->length <= length)
        string->failed = nci_addon_grow(string->ctx, &string->bytes, &string->capacity, 1,
                                        &string->charge) != NETCENTRAL_OK;
    return !string->failed;
}

void nci_string_add(nci_string *string, const char *bytes, size_t length) {
    if (!make_room(string, length))
        return;
    memcpy(string->bytes + string->length, bytes, length);
    string->length += length;
    string->bytes[string->length] = '\0';
}

static void print_list(nci_string *string, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    string->failed |= length < 0;
    if (make_room(string, (size_t)length))
        string->length += (size_t)vsnprintf(string->bytes + string->length, (size_t)length + 1,
                                            format, arguments);
}

void nci_string_print(nci_string *string, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_list(string, format, arguments);
    va_end(arguments);
}

char *nci_string_take(nci_string *string) {
    nci_string_add(string, "", 0);
    char *bytes = string->failed ? NULL : string->bytes;
    if (bytes)
        string->bytes = NULL;
    nci_string_free(string);
    return bytes;
}

void nci_string_free(nci_string *string) {
    nci_addon_free(string->bytes, &string->charge);
    *string = (nci_string){0};
}

char *nci_addon_format(const char *format, ...) {
    nci_string string = {0};
    va_list arguments;
    va_start(arguments, format);
    print_list(&string, format, arguments);
    va_end(arguments);
    return nci_string_take(&string);
}

netcentral_status nci_id_list_add(netcentral_context *ctx, nci_id_list *list, uint64_t id) {
    NCI_TRY(ADDON_RESERVE(ctx, list->ids, list->count, list->capacity, list->charge));
    list->ids[list->count++] = id;
    return NETCENTRAL_OK;
}

void nci_id_list_free(nci_id_list *list) {
    nci_addon_free(list->ids, &list->charge);
    *list = (nci_id_list){0};
}

/* The finaliser of MurmurHash3. */
uint64_t nci_addon_scramble(uint64_t x) {
    x = (x ^ x >> 33) * 0xff51afd7ed558ccdU;
    x = (x ^ x >> 33) * 0xc4ceb9fe1a85ec53U;
    return x ^ x >> 33;
}

/* FNV-1a, scrambled. Journals and the order of tied nodes depend on it. */
uint64_t nci_addon_hash(const char *bytes, size_t length) {
    uint64_t hash = 0xcbf29ce484222325U;
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (unsigned char)bytes[i]) * 0x100000001b3U;
    return nci_addon_scramble(hash);
}

uint64_t nci_addon_below(uint64_t seed, uint64_t index, uint64_t bound) {
    return nci_addon_scramble(nci_addon_scramble(seed) + (index + 1) * 0x9e3779b97f4a7c15U) % bound;
}

netcentral_status nci_settings_open(netcentral_context *ctx, const char *table,
                                    const netcentral_options *options, nci_settings *settings) {
    *settings = (nci_settings){.options = options};
    NCI_TRY(netcentral_options_check(ctx, table, options));
    return netcentral_options_describe(ctx, table, &settings->table);
}

void nci_settings_close(nci_settings *settings) {
    netcentral_result_free(settings->table);
}

bool nci_settings_has(const nci_settings *settings, const char *key) {
    const char *value = netcentral_options_get(settings->options, key);
    return value && strcmp(value, "auto") != 0;
}

const char *nci_settings_text(const nci_settings *settings, const char *key) {
    const char *value = netcentral_options_get(settings->options, key);
    const char *const *keys = netcentral_result_texts(settings->table, "key");
    const char *const *defaults = netcentral_result_texts(settings->table, "default");
    for (size_t i = 0; !value && i < netcentral_result_rows(settings->table); i++)
        if (strcmp(keys[i], key) == 0)
            value = defaults[i];
    return value;
}

uint64_t nci_settings_integer(const nci_settings *settings, const char *key, uint64_t if_auto) {
    const char *value = nci_settings_text(settings, key);
    if (!value || strcmp(value, "auto") == 0)
        return if_auto;
    char *rest;
    uint64_t integer = strtoull(value, &rest, 10);
    return *rest ? (uint64_t)nci_os_strtod(value, NULL) : integer;
}

double nci_settings_real(const nci_settings *settings, const char *key) {
    return nci_os_strtod(nci_settings_text(settings, key), NULL);
}

bool nci_settings_boolean(const nci_settings *settings, const char *key, bool if_auto) {
    const char *value = nci_settings_text(settings, key);
    if (!value || strcmp(value, "auto") == 0)
        return if_auto;
    return strcmp(value, "true") == 0 || strcmp(value, "1") == 0 || strcmp(value, "yes") == 0;
}
