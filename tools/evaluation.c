/* The evaluation for a reader: a line per class, ending in its row of the confusion matrix. */
#include "cli.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* Beyond these a table is no use on a screen; --report and --confusion write it whole. */
enum { MOST_LINES = 60, MOST_COLUMNS = 20, NAME_WIDTH = 20 };

static void show_name(const char *name) {
    int width = 0;
    for (const unsigned char *at = (const unsigned char *)name; *at; at++) {
        bool begins = (*at & 0xc0) != 0x80;
        if (begins && width == NAME_WIDTH)
            break;
        width += begins;
        fputc(*at < ' ' || *at == 0x7f ? '?' : *at, stderr);
    }
    fprintf(stderr, "%*s", NAME_WIDTH - width, "");
}

static uint64_t cell(const netcentral_result *cells, const char *truth, const char *predicted) {
    const char *const *truths = netcentral_result_texts(cells, "truth");
    const char *const *guesses = netcentral_result_texts(cells, "predicted");
    for (size_t i = 0; i < netcentral_result_rows(cells); i++)
        if (guesses[i] && strcmp(truths[i], truth) == 0 && strcmp(guesses[i], predicted) == 0)
            return netcentral_result_integers(cells, "count")[i];
    return 0;
}

void cli_show_evaluation(const netcentral_result *scores, const netcentral_result *cells) {
    static const char *const ratios[] = {"precision", "recall", "f1"};
    const char *const *names = netcentral_result_texts(scores, "class");
    size_t count = netcentral_result_rows(scores), columns = count <= MOST_COLUMNS ? count : 0;
    if (count > MOST_LINES)
        return;
    fprintf(stderr, "   %-*s %9s %9s %9s %9s%s", NAME_WIDTH, "class", "size", ratios[0], ratios[1],
            ratios[2], columns ? "  taken for" : "");
    for (size_t j = 0; j < columns; j++)
        fprintf(stderr, " %6zu", j + 1);
    for (size_t i = 0; i < count; i++) {
        fprintf(stderr, "\n%2zu ", i + 1);
        show_name(names[i]);
        fprintf(stderr, " %9" PRIu64, netcentral_result_integers(scores, "size")[i]);
        for (size_t r = 0; r < 3; r++) {
            double ratio = netcentral_result_reals(scores, ratios[r])[i];
            if (isnan(ratio))
                fprintf(stderr, " %9s", "-");
            else
                fprintf(stderr, " %9.3f", ratio);
        }
        for (size_t j = 0; j < columns; j++)
            fprintf(stderr, " %*" PRIu64, j ? 6 : 17, cell(cells, names[i], names[j]));
    }
    fputc('\n', stderr);
}
