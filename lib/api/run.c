/* Checks a run against its job's descriptor, and makes it. */
#include "api/inputs.h"
#include "api/registry.h"
#include "base/memory.h"
#include "graph/graph.h"
#include "os/file.h"
#include "table/join.h"

#include <netcentral/save.h>

static netcentral_status share_option(netcentral_context *ctx, nci_request *request,
                                      const char *key, const char *value) {
    bool taken = false;
    for (size_t i = 0; request->tables[i] && !nci_is_among(request->job->withheld, key); i++) {
        if (nci_options_have(request->tables[i], key)) {
            NCI_TRY(netcentral_options_set_text(ctx, request->options[i], key, value));
            taken = true;
        }
    }
    return taken ? NETCENTRAL_OK
                 : nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "%s has no option `%s`",
                            request->job->name, key);
}

static netcentral_status share_options(netcentral_context *ctx, nci_request *request,
                                       const netcentral_options *options) {
    nci_job_tables(request->job, request->tables);
    for (size_t i = 0; request->tables[i]; i++)
        NCI_TRY(netcentral_options_new(ctx, &request->options[i]));
    const char *key;
    for (size_t i = 0; (key = netcentral_options_key(options, i)); i++)
        NCI_TRY(share_option(ctx, request, key, netcentral_options_get(options, key)));
    for (size_t i = 0; request->tables[i]; i++)
        NCI_TRY(nci_options_read(ctx, request->options[i], request->tables[i], NULL));
    return NETCENTRAL_OK;
}

static netcentral_status refuse_overwrite(netcentral_context *ctx, const nci_request *request,
                                          const netcentral_input *output) {
    nci_file_info written, read;
    if (!nci_os_path_info(output->text, &written) || !written.regular)
        return NETCENTRAL_OK;
    for (const netcentral_input *value = request->inputs; value->name; value++) {
        const nci_input *input = nci_job_input(request->job, value->name);
        bool is_file = input && input->type > NCI_NODE && input->type <= NCI_FILE &&
                       input->type != NCI_ATTRIBUTE && input->type != NCI_WORD;
        if (is_file && value->text && !value->table && nci_os_path_info(value->text, &read) &&
            nci_os_is_same_file(&written, &read))
            return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`%s` would overwrite %s, which is `%s`",
                            output->name, output->text, value->name);
    }
    return NETCENTRAL_OK;
}

static netcentral_status check_value(netcentral_context *ctx, const nci_request *request,
                                     const netcentral_input *value) {
    const nci_input *input = nci_job_input(request->job, value->name);
    if (!input || input->type == NCI_GRAPH)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "%s has no input `%s`", request->job->name,
                        value->name);
    bool takes_table = input->type <= NCI_CLASS_SIZES && input->type != NCI_ATTRIBUTE;
    if (value->table ? !takes_table : !value->text)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`%s` takes %s", value->name,
                        takes_table ? "text or a table" : "text");
    bool repeats = input->flags & NCI_REPEATED && !(input->type == NCI_NODE && value->table);
    if (!repeats && nci_request_value(request, value->name, 1))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`%s` takes one %s", value->name,
                        value->table ? "table" : "value");
    if (input->type == NCI_GRAPH_OUTPUT || input->type == NCI_BLOCKS_OUTPUT)
        NCI_TRY(refuse_overwrite(ctx, request, value));
    if (input->type == NCI_GRAPH_OUTPUT)
        return netcentral_save_check(ctx, value->text,
                                     nci_request_options(request, nci_input_options(input->type)));
    return NETCENTRAL_OK;
}

static netcentral_status check_inputs(netcentral_context *ctx, const nci_request *request) {
    const nci_job *job = request->job;
    for (const netcentral_input *value = request->inputs; value && value->name; value++)
        NCI_TRY(check_value(ctx, request, value));
    if (request->with_graph && !nci_job_input(job, "graph"))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "%s takes no graph", job->name);
    for (const nci_input *input = job->inputs; input && input->name; input++) {
        if (input->flags & NCI_REQUIRED && input->type == NCI_GRAPH && !request->with_graph)
            return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "%s needs a graph", job->name);
        if (input->flags & NCI_REQUIRED && input->type != NCI_GRAPH &&
            !nci_request_has(request, input->name))
            return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "%s needs `%s`: %s", job->name,
                            input->name, input->help);
    }
    return NETCENTRAL_OK;
}

static netcentral_status check(netcentral_context *ctx, nci_request *request, const char *job,
                               const netcentral_options *options) {
    NCI_TRY(nci_find_job(ctx, job, &request->job));
    NCI_TRY(share_options(ctx, request, options));
    NCI_TRY(check_inputs(ctx, request));
    request->needs = request->job->needs;
    return request->job->check ? request->job->check(ctx, request) : NETCENTRAL_OK;
}

static size_t count_values(const nci_request *request) {
    size_t count = 0;
    while (request->inputs && request->inputs[count].name)
        count++;
    return count;
}

static netcentral_status run_on_cluster(netcentral_context *ctx, nci_request *request) {
    if (!request->job->run_on_cluster)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED, "%s does not run on a cluster",
                        request->job->name);
    if (request->needs & NETCENTRAL_NEEDS_ALL_NODES)
        return request->job->run_on_cluster(ctx, request);
    if (request->cluster->rank > 0)
        return NETCENTRAL_OK;
    nci_notice(ctx, "this explores only part of the graph, on rank 0 alone");
    request->cluster = NULL;
    return request->job->run(ctx, request);
}

static netcentral_status run(netcentral_context *ctx, nci_request *request, const char *job,
                             const netcentral_options *options) {
    request->with_graph = request->graph != NULL;
    NCI_TRY(check(ctx, request, job, options));
    if (request->graph && request->needs & NETCENTRAL_NEEDS_ALL_NODES &&
        !nci_graph_is_numbered(request->graph))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "%s needs a graph with the ids 0 to n-1; netcentral_graph_load makes one",
                        job);
    request->read = nci_read_input;
    request->read_features = nci_read_features;
    request->write = nci_write_output;
    request->tables_read = NCI_NEW(ctx, netcentral_result *, count_values(request));
    if (!request->tables_read)
        return NETCENTRAL_ERROR_MEMORY;
    return request->cluster ? run_on_cluster(ctx, request) : request->job->run(ctx, request);
}

static netcentral_status end(nci_request *request, netcentral_status status) {
    for (size_t i = 0; i < NCI_MOST_OPTION_TABLES; i++)
        netcentral_options_free(request->options[i]);
    for (size_t i = 0, count = count_values(request); request->tables_read && i < count; i++)
        netcentral_result_free(request->tables_read[i]);
    nci_free((void *)request->tables_read);
    netcentral_features_free(request->features);
    return status;
}

netcentral_status netcentral_run_check(netcentral_context *ctx, const char *job, int32_t with_graph,
                                       const netcentral_input *inputs,
                                       const netcentral_options *options, uint64_t *needs) {
    NCI_REQUIRE(ctx, job && needs);
    nci_request request = {.with_graph = with_graph, .inputs = inputs};
    netcentral_status status = check(ctx, &request, job, options);
    *needs = request.needs;
    return end(&request, status);
}

static netcentral_status read_alone(netcentral_context *ctx, nci_request *request, const char *job,
                                    const netcentral_options *options, netcentral_result **table) {
    const netcentral_input *value = request->inputs;
    const netcentral_result *lent;
    NCI_TRY(nci_find_job(ctx, job, &request->job));
    NCI_TRY(share_options(ctx, request, options));
    for (size_t i = 0; value[i].name; i++)
        NCI_TRY(check_value(ctx, request, &value[i]));
    nci_input_type type = nci_job_input(request->job, value->name)->type;
    if (type > NCI_CLASS_SIZES || type == NCI_NODE_FEATURES)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`%s` is not read as a table", value->name);
    if (!(request->tables_read = NCI_NEW(ctx, netcentral_result *, count_values(request))))
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(nci_read_input(ctx, request, value, &lent));
    *table = netcentral_result_retain(lent);
    return NETCENTRAL_OK;
}

netcentral_status netcentral_run_input(netcentral_context *ctx, const char *job,
                                       netcentral_graph *graph, const netcentral_input *values,
                                       const netcentral_options *options,
                                       netcentral_result **table) {
    NCI_CLEAR(table);
    NCI_REQUIRE(ctx, job && graph && values && values->name && table);
    nci_request request = {.graph = graph, .inputs = values};
    return end(&request, read_alone(ctx, &request, job, options, table));
}

netcentral_status netcentral_run_in_parts(netcentral_context *ctx, const char *job,
                                          netcentral_graph *graph, const netcentral_input *inputs,
                                          const netcentral_options *options,
                                          netcentral_output_fn receive, void *user) {
    NCI_REQUIRE(ctx, job && receive);
    nci_request request = {.graph = graph, .inputs = inputs, .receive = receive, .user = user};
    return end(&request, run(ctx, &request, job, options));
}

netcentral_status netcentral_cluster_run(netcentral_context *ctx, const netcentral_cluster *cluster,
                                         const char *job, netcentral_graph *graph,
                                         const netcentral_input *inputs,
                                         const netcentral_options *options,
                                         netcentral_output_fn receive, void *user) {
    NCI_REQUIRE(ctx, cluster && job && receive);
    nci_request request = {
        .graph = graph, .cluster = cluster, .inputs = inputs, .receive = receive, .user = user};
    return end(&request, run(ctx, &request, job, options));
}

typedef struct part_list {
    netcentral_context *ctx;
    netcentral_result **parts;
    size_t count, capacity;
} part_list;

static netcentral_status keep_part(void *user, const char *output, netcentral_result *rows) {
    part_list *list = user;
    netcentral_status status = NCI_RESERVE(list->ctx, list->parts, list->capacity, list->count + 1);
    if (status == NETCENTRAL_OK && !output)
        list->parts[list->count++] = rows;
    else
        netcentral_result_free(rows);
    return status;
}

static netcentral_status run_whole(part_list *list, const char *job, netcentral_graph *graph,
                                   const netcentral_input *inputs,
                                   const netcentral_options *options, netcentral_result **result) {
    const nci_job *found;
    NCI_TRY(nci_find_job(list->ctx, job, &found));
    for (const netcentral_input *value = inputs; value && value->name; value++) {
        const nci_input *input = nci_job_input(found, value->name);
        if (input && input->type == NCI_TABLE_OUTPUT)
            return nci_fail(list->ctx, NETCENTRAL_ERROR_OPTION,
                            "`%s` is a further table, which only netcentral_run_in_parts gives",
                            value->name);
    }
    NCI_TRY(netcentral_run_in_parts(list->ctx, job, graph, inputs, options, keep_part, list));
    return nci_result_join_rows(list->ctx, list->parts, list->count, result);
}

netcentral_status netcentral_run(netcentral_context *ctx, const char *job, netcentral_graph *graph,
                                 const netcentral_input *inputs, const netcentral_options *options,
                                 netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, job && result);
    part_list list = {.ctx = ctx};
    netcentral_status status = run_whole(&list, job, graph, inputs, options, result);
    for (size_t i = 0; i < list.count; i++)
        netcentral_result_free(list.parts[i]);
    nci_free((void *)list.parts);
    return status;
}
