#include "labelling.h"

netcentral_status read_labels(cli *cli, netcentral_context *ctx, netcentral_graph *graph,
                              const char *file_flag, const char *attribute_flag,
                              netcentral_result **labels) {
    const char *path = cli_text(cli, file_flag), *key = cli_text(cli, attribute_flag);
    *labels = NULL;
    if (path && key)
        return cli_fail(cli, NETCENTRAL_ERROR_OPTION, "give --%s or --%s, not both", file_flag,
                        attribute_flag);
    if (path)
        return netcentral_labels_read(ctx, graph, path, cli_options(cli, "labels"), labels);
    return key ? netcentral_labels_from_attribute(ctx, graph, key, labels) : NETCENTRAL_OK;
}

netcentral_status begin_labelling(cli *cli, netcentral_context *ctx, labelling *job) {
    *job = (labelling){.budget = cli_count(cli, "budget", NETCENTRAL_UNLIMITED)};
    const char *location = cli_argument(cli, 0);
    netcentral_status status = cli_has(cli, "budget")
                                   ? cli_open_graph(cli, location, &job->graph)
                                   : cli_open_whole_graph(cli, location, &job->graph);
    if (status == NETCENTRAL_OK)
        status = netcentral_classifier_new(ctx, job->graph, cli_options(cli, "classifier"),
                                           &job->classifier);
    if (status == NETCENTRAL_OK)
        status = read_labels(cli, ctx, job->graph, "labels", "label-attribute", &job->labels);
    if (status != NETCENTRAL_OK || !job->labels)
        return status;
    return netcentral_classifier_add_labels(
        ctx, job->classifier, netcentral_result_integers(job->labels, "node"),
        netcentral_result_texts(job->labels, "class"), netcentral_result_rows(job->labels));
}

void end_labelling(labelling *job) {
    netcentral_classifier_free(job->classifier);
    netcentral_result_free(job->labels);
    netcentral_result_free(job->truth);
}
