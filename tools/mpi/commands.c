/* classify and pagerank: the ordinary commands' steps, with the cluster in the middle. Rank 0 alone
 * writes, and only when every rank has its answer. */
#include "../classify/labelling.h"
#include "../rank/pagerank.h"
#include "job.h"

#include <stdlib.h>
#include <string.h>

static netcentral_status open_output(cli *cli) {
    return cli->output.stream ? NETCENTRAL_OK : cli_begin_output(cli);
}

/* A damaged name must come to light before the first row is written. */
static netcentral_status check_names(netcentral_context *ctx, netcentral_graph *graph,
                                     const netcentral_result *own) {
    const uint64_t *nodes = netcentral_result_integers(own, "node");
    for (size_t i = 0; i < netcentral_result_rows(own); i++) {
        const char *text;
        CLI_TRY(netcentral_graph_node_name(ctx, graph, nodes[i], &text));
        CLI_TRY(netcentral_graph_attribute(ctx, graph, nodes[i], "label", &text));
    }
    return NETCENTRAL_OK;
}

static netcentral_status print_all(cli *cli, netcentral_graph *graph, const netcentral_result *own,
                                   const char *falling) {
    if (job_is_root())
        CLI_TRY(open_output(cli));
    return netcentral_cluster_collect(cli->ctx, job_cluster(), own, falling, cli_print_rows,
                                      &(cli_printer){cli, graph});
}

/* What reads only a part of the graph needs no cluster. */
static netcentral_status run_on_root(cli *cli, const cli_command *ordinary) {
    if (!job_is_root())
        return NETCENTRAL_OK;
    netcentral_context_notify(cli->ctx, "this explores only part of the graph, on rank 0 alone");
    CLI_TRY(open_output(cli));
    return ordinary->run(cli, cli->ctx);
}

/* The classes that rank 0 needs for --truth and --blocks. */
typedef struct roll {
    cli *cli;
    uint8_t *wanted; /* a bit per node; NULL for all */
    uint64_t *nodes;
    const char **classes; /* lent by `known` */
    size_t count;
    const char **known; /* the classes of the labels, sorted */
    size_t known_count;
} roll;

static int compare_texts(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static netcentral_status enrol(void *user, netcentral_result *rows) {
    roll *r = user;
    const uint64_t *nodes = netcentral_result_integers(rows, "node");
    const char *const *classes = netcentral_result_texts(rows, "class");
    for (size_t i = 0; i < netcentral_result_rows(rows); i++) {
        if (!classes[i] || (r->wanted && !(r->wanted[nodes[i] / 8] >> nodes[i] % 8 & 1)))
            continue;
        const char **name = (const char **)bsearch((const void *)&classes[i], (void *)r->known,
                                                   r->known_count, sizeof *r->known, compare_texts);
        r->nodes[r->count] = nodes[i];
        r->classes[r->count++] = name ? *name : NULL;
    }
    netcentral_result_free(rows);
    return NETCENTRAL_OK;
}

static netcentral_status open_roll(roll *r, const labelling *job) {
    bool all = cli_has(r->cli, "blocks");
    uint64_t n = netcentral_graph_node_count(job->graph);
    size_t most = all ? n : netcentral_result_rows(job->truth);
    r->known_count = netcentral_result_rows(job->labels);
    r->known = (const char **)calloc(r->known_count + 1, sizeof *r->known);
    r->nodes = calloc(most + 1, sizeof *r->nodes);
    r->classes = (const char **)calloc(most + 1, sizeof *r->classes);
    r->wanted = all ? NULL : calloc(n / 8 + 1, 1);
    if (!r->known || !r->nodes || !r->classes || (!all && !r->wanted))
        return cli_fail(r->cli, NETCENTRAL_ERROR_MEMORY, "out of memory for the classes");
    memcpy((void *)r->known, (const void *)netcentral_result_texts(job->labels, "class"),
           r->known_count * sizeof *r->known);
    qsort((void *)r->known, r->known_count, sizeof *r->known, compare_texts);
    const uint64_t *nodes = netcentral_result_integers(job->truth, "node");
    for (size_t i = 0; !all && i < most; i++)
        r->wanted[nodes[i] / 8] |= 1U << nodes[i] % 8;
    return NETCENTRAL_OK;
}

static netcentral_status assess_on_root(cli *cli, netcentral_context *ctx, const labelling *job,
                                        const netcentral_result *own) {
    roll r = {.cli = cli};
    netcentral_result *classes = NULL;
    netcentral_status status = job_is_root() ? open_roll(&r, job) : NETCENTRAL_OK;
    if (status == NETCENTRAL_OK)
        status = netcentral_cluster_collect(ctx, job_cluster(), own, NULL, enrol, &r);
    if (status == NETCENTRAL_OK && job_is_root())
        status = netcentral_labels_from_arrays(ctx, r.nodes, r.classes, r.count, &classes);
    free(r.wanted);
    free(r.nodes);
    free((void *)r.classes);
    free((void *)r.known);
    if (classes)
        status = assess_classes(cli, ctx, job, classes);
    netcentral_result_free(classes);
    return status;
}

netcentral_status run_cluster_classify(cli *cli, netcentral_context *ctx) {
    if (cli_has(cli, "budget"))
        return run_on_root(cli, &cli_classify_command);
    labelling job = {0};
    netcentral_result *own = NULL;
    netcentral_status status = begin_classifying(cli, ctx, job_is_root(), &job);
    if (status == NETCENTRAL_OK)
        status = netcentral_cluster_classify(ctx, job_cluster(), job.classifier, &own);
    if (status == NETCENTRAL_OK)
        status = check_names(ctx, job.graph, own);
    if (status == NETCENTRAL_OK && (has_truth(cli) || cli_has(cli, "blocks")))
        status = assess_on_root(cli, ctx, &job, own);
    if (status == NETCENTRAL_OK)
        status = print_all(cli, job.graph, own, NULL);
    netcentral_result_free(own);
    end_labelling(&job);
    return status;
}

static netcentral_status rank_together(cli *cli, netcentral_context *ctx, netcentral_graph *graph,
                                       const uint64_t *seeds, const double *weights, size_t count) {
    const netcentral_options *options = cli_options(cli, "pagerank");
    const char *sorted = netcentral_options_get(options, "sorted");
    netcentral_result *own;
    CLI_TRY(netcentral_cluster_pagerank(ctx, job_cluster(), graph, seeds, weights, count,
                                        cli_count(cli, "k", NETCENTRAL_UNLIMITED), options, &own));
    netcentral_status status = check_names(ctx, graph, own);
    if (status == NETCENTRAL_OK)
        status = print_all(cli, graph, own, sorted && !strcmp(sorted, "false") ? NULL : "score");
    netcentral_result_free(own);
    return status;
}

netcentral_status run_cluster_pagerank(cli *cli, netcentral_context *ctx) {
    bool exact = pagerank_needs_every_edge(cli);
    if (cli_has(cli, "from-each") && (exact || !(cli_has(cli, "k") || cli_has(cli, "budget"))))
        return cli_fail(cli, NETCENTRAL_ERROR_OPTION,
                        "here --from-each needs -k and a local method; for exact lists, run a job "
                        "with --from for each seed");
    return exact ? run_pagerank(cli, ctx, rank_together) : run_on_root(cli, &cli_pagerank_command);
}
