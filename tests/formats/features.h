/* Features as text, for the tests of their readers. */
#ifndef TESTS_FORMATS_FEATURES_H
#define TESTS_FORMATS_FEATURES_H

#include "support/harness.h"
#include "support/support.h"
#include "table/features.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static void free_features(void *features) {
    netcentral_features_free(features);
}

static inline netcentral_features *kept(netcentral_features *features) {
    return keep(features, free_features);
}

static inline netcentral_graph *parsed(const char *edges, const char *settings) {
    netcentral_graph *graph;
    OK(netcentral_graph_parse(ctx, edges, strlen(edges), options("%s", settings), &graph));
    return keep_graph(graph);
}

/* Such as "a 1 0; b nan 2; c -", where c has no features. It checks the matrix's rules. */
static inline const char *shown(const netcentral_features *features) {
    static char text[4096];
    const nci_feature_matrix *m = &features->matrix;
    size_t used = 0;
    for (size_t row = 0; row < m->rows; row++) {
        const char *name = "";
        if (features->graph)
            OK(netcentral_graph_node_name(ctx, features->graph, row, &name));
        bool given = !m->given || m->given[row];
        used += snprintf(text + used, 64, "%s%s%s", row ? "; " : "", name, given ? "" : " -");
        uint64_t at = m->offsets ? m->offsets[row] : row * m->columns;
        for (uint32_t c = 0; c < m->columns; c++) {
            bool stored = !m->offsets || (at < m->offsets[row + 1] && m->indices[at] == c);
            float value = stored ? m->values[at++] : 0;
            ck_assert(!m->offsets || !stored || value != 0);
            ck_assert(given || (m->offsets ? !stored : isnan(value)));
            if (given)
                used += snprintf(text + used, 64, " %g", value);
        }
        ck_assert(!m->offsets || at == m->offsets[row + 1]);
    }
    ck_assert_int_eq(!m->offsets,
                     4 * m->rows * m->columns < 8 * (m->rows + 1 + features->nonzeros));
    return text;
}

#endif
