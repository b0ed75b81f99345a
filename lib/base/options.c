/* The options handle: keys and values, all kept as text until a table reads them. */
#include "base/options.h"

#include "base/memory.h"
#include "base/number.h"

#include <string.h>

typedef struct setting {
    char *key, *value;
} setting;

struct netcentral_options {
    setting *settings;
    size_t count, capacity;
};

netcentral_status netcentral_options_new(netcentral_context *ctx, netcentral_options **options) {
    NCI_CLEAR(options);
    NCI_REQUIRE(ctx, options);
    *options = NCI_NEW(ctx, netcentral_options, 1);
    return *options ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

void netcentral_options_free(netcentral_options *options) {
    if (!options)
        return;
    for (size_t i = 0; i < options->count; i++) {
        nci_free(options->settings[i].key);
        nci_free(options->settings[i].value);
    }
    nci_free(options->settings);
    nci_free(options);
}

static setting *find(const netcentral_options *options, const char *key) {
    for (size_t i = 0; options && key && i < options->count; i++)
        if (strcmp(options->settings[i].key, key) == 0)
            return &options->settings[i];
    return NULL;
}

netcentral_status netcentral_options_set_text(netcentral_context *ctx, netcentral_options *options,
                                              const char *key, const char *value) {
    NCI_REQUIRE(ctx, options && key && value);
    setting made = {nci_copy_text(ctx, key, strlen(key)), nci_copy_text(ctx, value, strlen(value))};
    netcentral_status status = NETCENTRAL_ERROR_MEMORY;
    if (made.key && made.value)
        status = NCI_RESERVE(ctx, options->settings, options->capacity, options->count + 1);

    setting unused = made;
    if (status == NETCENTRAL_OK) {
        setting *place = find(options, made.key);
        unused = place ? *place : (setting){0};
        *(place ? place : &options->settings[options->count++]) = made;
    }
    nci_free(unused.key);
    nci_free(unused.value);
    return status;
}

netcentral_status netcentral_options_set_integer(netcentral_context *ctx,
                                                 netcentral_options *options, const char *key,
                                                 uint64_t value) {
    char text[NCI_NUMBER_SIZE];
    nci_format_integer(value, text);
    return netcentral_options_set_text(ctx, options, key, text);
}

netcentral_status netcentral_options_set_real(netcentral_context *ctx, netcentral_options *options,
                                              const char *key, double value) {
    char text[NCI_NUMBER_SIZE];
    nci_format_real(value, text);
    return netcentral_options_set_text(ctx, options, key, text);
}

const char *netcentral_options_key(const netcentral_options *options, size_t index) {
    return options && index < options->count ? options->settings[index].key : NULL;
}

const char *netcentral_options_get(const netcentral_options *options, const char *key) {
    const setting *found = find(options, key);
    return found ? found->value : NULL;
}
