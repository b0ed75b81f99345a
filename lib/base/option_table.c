/* Reads options into a call's struct, by its table. */
#include "base/number.h"
#include "base/options.h"

#include <stdio.h>
#include <string.h>

typedef union field {
    int choice;
    uint64_t integer;
    double real;
    const char *text;
} field;

static int position_among(const char *choices, const char *word) {
    for (int position = 0;; position++) {
        size_t length = strcspn(choices, "|");
        if (length == strlen(word) && memcmp(choices, word, length) == 0)
            return position;
        if (!choices[length])
            return -1;
        choices += length + 1;
    }
}

bool nci_is_among(const char *words, const char *word) {
    return words && position_among(words, word) >= 0;
}

static bool within(const char *interval, double value) {
    if (!interval)
        return isfinite(value);
    const char *comma = strchr(interval, ','), *last = interval + strlen(interval) - 1;
    const char *upper = comma + 1 + strspn(comma + 1, " ");
    double low = NAN, high = NAN;
    nci_parse_real(interval + 1, (size_t)(comma - interval - 1), &low);
    nci_parse_real(upper, (size_t)(last - upper), &high);
    return (*interval == '[' ? value >= low : value > low) &&
           (*last == ']' ? value <= high : value < high);
}

bool nci_parse_count(const char *text, size_t length, uint64_t *count) {
    double real;
    if (nci_parse_integer(text, length, count))
        return true;
    if (!nci_parse_real(text, length, &real) || !within("[0, 9223372036854775808]", real))
        return false;
    *count = (uint64_t)real;
    return (double)*count == real;
}

static bool takes_auto(const nci_option *option) {
    const char *word =
        option->type == NCI_BOOLEAN && option->range ? option->range : option->fallback;
    return word && strcmp(word, "auto") == 0;
}

static bool parse(const nci_option *option, const char *text, field *value) {
    bool automatic = !text || (takes_auto(option) && strcmp(text, "auto") == 0);
    switch (option->type) {
    case NCI_BOOLEAN: {
        int position = automatic ? -1 : position_among("false|true|0|1|no|yes", text);
        value->choice = position < 0 ? NCI_AUTO : position % 2;
        return automatic || position >= 0;
    }
    case NCI_INTEGER:
        value->integer = NCI_AUTO_INTEGER;
        return automatic || (nci_parse_count(text, strlen(text), &value->integer) &&
                             within(option->range, (double)value->integer));
    case NCI_REAL:
        value->real = NAN;
        return automatic || (nci_parse_real(text, strlen(text), &value->real) &&
                             within(option->range, value->real));
    case NCI_CHOICE:
        value->choice = text ? position_among(option->range, text) : NCI_AUTO;
        return !text || value->choice >= 0;
    default:
        value->text = text;
        return true;
    }
}

static netcentral_status refuse_value(netcentral_context *ctx, const nci_option *option,
                                      const char *text) {
    static const char *const kinds[] = {[NCI_BOOLEAN] = "true or false",
                                        [NCI_INTEGER] = "a whole number",
                                        [NCI_REAL] = "a finite number",
                                        [NCI_CHOICE] = "one"};
    bool choice = option->type == NCI_CHOICE;
    const char *range = option->type == NCI_BOOLEAN ? NULL : option->range;
    if (option->type == NCI_INTEGER && option->range && strcmp(option->range, "[1, inf)") == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        nci_parse_count(text, strlen(text), &(uint64_t){0})
                            ? "`%s` must be at least 1"
                            : "`%s` takes a whole number, not \"%s\"",
                        option->key, text);
    return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`%s` takes %s%s%s%s, not \"%s\"", option->key,
                    kinds[option->type],
                    !range   ? ""
                    : choice ? " of "
                             : " in ",
                    range ? range : "", takes_auto(option) && !choice ? " or auto" : "", text);
}

static netcentral_status fill(netcentral_context *ctx, const netcentral_options *options,
                              const nci_option *table, char *config) {
    static const size_t sizes[] = {[NCI_BOOLEAN] = sizeof(int),
                                   [NCI_INTEGER] = sizeof(uint64_t),
                                   [NCI_REAL] = sizeof(double),
                                   [NCI_CHOICE] = sizeof(int),
                                   [NCI_TEXT] = sizeof(char *)};
    for (const nci_option *option = table; option->key; option++) {
        char *place = config ? config + option->offset : NULL;
        if (option->type == NCI_GROUP) {
            NCI_TRY(fill(ctx, options, option->group, place));
            continue;
        }
        const char *given = netcentral_options_get(options, option->key);
        const char *text = given ? given : option->fallback;
        field value;
        if (!parse(option, text, &value))
            return refuse_value(ctx, option, text);
        if (place)
            memcpy(place, &value, sizes[option->type]);
    }
    return NETCENTRAL_OK;
}

bool nci_options_have(const nci_option *table, const char *key) {
    for (const nci_option *option = table; option->key; option++)
        if (option->type == NCI_GROUP ? nci_options_have(option->group, key)
                                      : !strcmp(option->key, key))
            return true;
    return false;
}

static void list_keys(const nci_option *table, char list[NCI_MESSAGE_SIZE]) {
    for (const nci_option *option = table; option->key; option++) {
        size_t used = strlen(list);
        if (option->type == NCI_GROUP)
            list_keys(option->group, list);
        else
            snprintf(list + used, NCI_MESSAGE_SIZE - used, "%s%s", used ? ", " : "", option->key);
    }
}

netcentral_status nci_options_read(netcentral_context *ctx, const netcentral_options *options,
                                   const nci_option *table, void *config) {
    const char *key;
    for (size_t i = 0; (key = netcentral_options_key(options, i)); i++) {
        if (nci_options_have(table, key))
            continue;
        char list[NCI_MESSAGE_SIZE] = "";
        list_keys(table, list);
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "unknown option `%s`; this call takes %s",
                        key, list);
    }
    return fill(ctx, options, table, config);
}
