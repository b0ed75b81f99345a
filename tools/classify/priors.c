/* --priors: class sizes from a word, a list or a file. */
#include "labelling.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The classes of some labels, with their counts or all alike. */
static netcentral_status from_labels(cli *cli, netcentral_context *ctx, const labelling *job,
                                     const netcentral_result *labels, bool equal) {
    netcentral_result *table;
    netcentral_status status = netcentral_labels_evaluate(ctx, labels, labels, NULL, &table);
    if (status != NETCENTRAL_OK)
        return status;
    size_t count = netcentral_result_rows(table);
    double *sizes = calloc(count + 1, sizeof *sizes);
    for (size_t i = 0; sizes && i < count; i++)
        sizes[i] = equal ? 1 : (double)netcentral_result_integers(table, "size")[i];
    status = sizes ? netcentral_classifier_set_priors(ctx, job->classifier,
                                                      netcentral_result_texts(table, "class"),
                                                      sizes, count)
                   : cli_fail(cli, NETCENTRAL_ERROR_MEMORY, "out of memory for the priors");
    free(sizes);
    netcentral_result_free(table);
    return status;
}

static netcentral_status from_file(netcentral_context *ctx, const labelling *job,
                                   const char *path) {
    netcentral_result *table;
    netcentral_status status = netcentral_labels_read_sizes(ctx, path, &table);
    if (status == NETCENTRAL_OK)
        status = netcentral_classifier_set_priors(
            ctx, job->classifier, netcentral_result_texts(table, "class"),
            netcentral_result_reals(table, "size"), netcentral_result_rows(table));
    netcentral_result_free(table);
    return status;
}

/* Cuts "A=3,B=1" into its classes and sizes. Returns their number, or 0 if it is no such list. */
static size_t split_list(char *list, const char **classes, double *sizes) {
    size_t count = 0;
    for (char *item; (item = strsep(&list, ",")); count++) {
        char *sign = strrchr(item, '='), *end;
        if (!sign)
            return 0;
        *sign = '\0';
        classes[count] = item + strspn(item, " ");
        sizes[count] = strtod(sign + 1, &end);
        if (end == sign + 1 || *end)
            return 0;
    }
    return count;
}

static netcentral_status from_list(cli *cli, netcentral_context *ctx, const labelling *job,
                                   const char *text) {
    size_t most = strlen(text) + 1;
    char *list = strdup(text);
    const char **classes = (const char **)calloc(most, sizeof *classes);
    double *sizes = calloc(most, sizeof *sizes);
    size_t count = list && classes && sizes ? split_list(list, classes, sizes) : 0;
    netcentral_status status =
        count ? netcentral_classifier_set_priors(ctx, job->classifier, classes, sizes, count)
              : cli_fail(cli, NETCENTRAL_ERROR_OPTION,
                         "--priors takes a file, CLASS=SIZE,CLASS=SIZE, equal, labels or truth; "
                         "\"%s\" is none of these",
                         text);
    free(list);
    free((void *)classes);
    free(sizes);
    return status;
}

netcentral_status set_priors(cli *cli, netcentral_context *ctx, const labelling *job,
                             const char *text) {
    if (strcmp(text, "equal") == 0 || strcmp(text, "labels") == 0)
        return from_labels(cli, ctx, job, job->labels, text[0] == 'e');
    if (strcmp(text, "truth") != 0)
        return access(text, F_OK) == 0 ? from_file(ctx, job, text) : from_list(cli, ctx, job, text);
    if (!job->truth)
        return cli_fail(cli, NETCENTRAL_ERROR_OPTION, "--priors truth needs --truth");
    return from_labels(cli, ctx, job, job->truth, false);
}
