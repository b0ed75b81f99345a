/* Options at the ends of their ranges, which come from the library's own tables. */
#include "faults/trial.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The ends of "[0, 1)" and the like. */
static void find_ends(const char *range, bool whole, double ends[2]) {
    ends[0] = whole ? 0 : -DBL_MAX;
    ends[1] = INFINITY;
    range = range ? range : "";
    if (*range) {
        char *comma;
        ends[0] = strtod(range + 1, &comma);
        ends[1] = strtod(comma + 1, NULL);
        if (*range == '(')
            ends[0] = nextafter(ends[0], INFINITY);
    }
    if (isinf(ends[1]) || strchr(range, ')'))
        ends[1] = nextafter(ends[1], 0);
}

static void set_extreme(netcentral_options *settings, const char *key, bool whole, double value) {
    static char text[128];
    if (whole)
        OK(netcentral_options_set_integer(ctx, settings, key,
                                          value < 0x1p64 ? (uint64_t)value : UINT64_MAX - 1));
    else
        OK(netcentral_options_set_real(ctx, settings, key, value));
    snprintf(text, sizeof text, "%s=%s", key, netcentral_options_get(settings, key));
    note_extreme(text);
}

static void try_extremes(netcentral_options *settings, const char *table) {
    netcentral_result *rows;
    OK(netcentral_options_describe(ctx, table, &rows));
    const char *const *keys = netcentral_result_texts(keep_result(rows), "key");
    const char *const *types = netcentral_result_texts(rows, "type");
    const char *const *ranges = netcentral_result_texts(rows, "range");
    arm();
    for (size_t i = 0; i < netcentral_result_rows(rows); i++) {
        bool whole = !strcmp(types[i], "integer");
        if (!whole && strcmp(types[i], "real") != 0)
            continue;
        double ends[2];
        find_ends(ranges[i], whole, ends);
        for (int end = 0; end < 2; end++)
            if (strikes(EXTREME))
                set_extreme(settings, keys[i], whole, ends[end]);
    }
    disarm();
}

const netcentral_options *options_of(const char *settings, const char *table) {
    netcentral_options *made = options("%s", settings);
    if (planned_fault() == EXTREME)
        try_extremes(made, table);
    return made;
}

const netcentral_options *settings_of(const scenario *self, const char *table) {
    return options_of(self->settings, table);
}
