/* From a model's name and options to its parameters. */
#include "base/memory.h"
#include "base/number.h"
#include "base/options.h"
#include "methods/generate/model.h"

#include <string.h>

static const nci_model_kind kinds[] = {
    {"preferential-attachment", "pa", " directed xi ", nci_draw_preferential, .nodes = 100000,
     .mean_degree = 2, .xi = 0.4, .grows = true},
    {"configuration", "cm", " directed xi out_xi ", nci_draw_configuration, .nodes = 100000,
     .mean_degree = 6, .xi = 0.5},
    {"planted-partition", "sbm", " directed xi out_xi classes class_sizes mixing p_in p_out ",
     nci_draw_planted, .nodes = 10000, .mean_degree = 10, .mixing = 0.2, .class_shares = "1,1"},
    {"clustered-preferential-attachment", "cpa", " directed classes class_sizes mixing ",
     nci_draw_clustered, .nodes = 2010, .mean_degree = 4, .mixing = 0.02,
     .class_shares = "1500,240,120,100,50", .grows = true},
    {"watts-strogatz", "ws", " rewire ", nci_draw_small_world, .nodes = 1000, .mean_degree = 12},
};

static const char common_keys[] = " nodes edges mean_degree shuffle in_lists seed ";

static const char *const exclusive_keys[][2] = {
    {"edges", "mean_degree"}, {"classes", "class_sizes"}, {"p_in", "edges"}, {"p_in", "mixing"},
    {"p_in", "mean_degree"},  {"p_in", "out_xi"},         {"p_in", "xi"},
};

typedef struct config {
    uint64_t nodes, edges, classes, seed;
    double mean_degree, xi, out_xi, mixing, p_out, rewire;
    const char *class_sizes, *p_in;
    int directed, shuffle, in_lists;
} config;

const nci_option nci_generate_options[] = {
    NCI_OPTION(config, nodes, NCI_INTEGER, "auto", "[2, 4294967294]", "number of nodes"),
    NCI_OPTION(config, edges, NCI_INTEGER, "auto", "[1, inf)", "number of edges to draw"),
    NCI_OPTION(config, mean_degree, NCI_REAL, "auto", "(0, inf)",
               "mean degree; if directed, mean out-degree"),
    NCI_OPTION(config, xi, NCI_REAL, "auto", "[0, 4]",
               "tail index of the (in-)degrees: P(D > x) falls as x^(-1/xi)"),
    NCI_OPTION(config, out_xi, NCI_REAL, "auto", "[0, 4]",
               "tail index of the out-degrees, if it differs"),
    NCI_OPTION(config, directed, NCI_BOOLEAN, "false", NULL, "make a directed graph"),
    NCI_OPTION(config, classes, NCI_INTEGER, "auto", "[1, 4294967294]",
               "number of classes of equal size"),
    NCI_OPTION(config, class_sizes, NCI_TEXT, NULL, NULL,
               "sizes of the classes, as 1500,240,120; proportions if the nodes are given too"),
    NCI_OPTION(config, mixing, NCI_REAL, "auto", "[0, 1]", "share of the edges that join classes"),
    NCI_OPTION(config, p_in, NCI_TEXT, NULL, NULL,
               "chance of an edge within a class: one for all, or one each as 0.3,0.1"),
    NCI_OPTION(config, p_out, NCI_REAL, "auto", "[0, 1]", "chance of an edge between classes"),
    NCI_OPTION(config, rewire, NCI_REAL, "0.15", "[0, 1]", "chance that an edge of the ring moves"),
    NCI_OPTION(config, shuffle, NCI_BOOLEAN, "false", NULL,
               "number the nodes at random, so that ids tell nothing of age or class"),
    NCI_OPTION(config, in_lists, NCI_BOOLEAN, "false", NULL,
               "also keep the in-neighbours of a directed graph"),
    NCI_OPTION_SEED(config),
    {0},
};

#define REFUSE(ctx, ...) nci_fail(ctx, NETCENTRAL_ERROR_OPTION, __VA_ARGS__)

static netcentral_status find_kind(netcentral_context *ctx, const char *name,
                                   const nci_model_kind **kind) {
    for (size_t i = 0; i < NCI_LENGTH(kinds); i++) {
        *kind = &kinds[i];
        if (strcmp(name, kinds[i].name) == 0 || strcmp(name, kinds[i].short_name) == 0)
            return NETCENTRAL_OK;
    }
    nci_set_message(ctx, "unknown model \"%.64s\"; the models are", name);
    for (size_t i = 0; i < NCI_LENGTH(kinds); i++)
        nci_set_message(ctx, "%s%s %s (%s)", ctx->message, i ? "," : "", kinds[i].name,
                        kinds[i].short_name);
    return NETCENTRAL_ERROR_OPTION;
}

static bool is_listed(const char *keys, const char *key) {
    for (const char *at = keys; (at = strstr(at + 1, key));)
        if (at[-1] == ' ' && at[strlen(key)] == ' ')
            return true;
    return false;
}

static bool is_given(const netcentral_options *options, const char *key) {
    const char *value = options ? netcentral_options_get(options, key) : NULL;
    return value && strcmp(value, "auto") != 0;
}

static netcentral_status check_keys(netcentral_context *ctx, const nci_model_kind *kind,
                                    const netcentral_options *options, const config *given) {
    for (const nci_option *option = nci_generate_options; option->key; option++) {
        bool idle = strcmp(option->key, "directed") == 0 && !given->directed;
        if (is_given(options, option->key) && !idle && !is_listed(common_keys, option->key) &&
            !is_listed(kind->keys, option->key))
            return REFUSE(ctx, "the model %s does not use `%s`", kind->name, option->key);
    }
    for (size_t i = 0; i < NCI_LENGTH(exclusive_keys); i++)
        if (is_given(options, exclusive_keys[i][0]) && is_given(options, exclusive_keys[i][1]))
            return REFUSE(ctx, "give `%s` or `%s`, not both", exclusive_keys[i][0],
                          exclusive_keys[i][1]);
    if (!given->p_in != !!isnan(given->p_out))
        return REFUSE(ctx, "`p_in` and `p_out` go together");
    if (!isnan(given->out_xi) && !given->directed)
        return REFUSE(ctx, "`out_xi` needs `directed`");
    return NETCENTRAL_OK;
}

static size_t list_length(const char *list) {
    size_t count = 1;
    for (; *list; list++)
        count += *list == ',';
    return count;
}

/* Takes the next number off a list with commas. Returns NaN if it is none. */
static double next_number(const char **list) {
    const char *text = *list + strspn(*list, " ");
    size_t length = strcspn(text, ",");
    *list = text + length + (text[length] == ',');
    while (length > 0 && text[length - 1] == ' ')
        length--;
    double value = NAN;
    return nci_parse_real(text, length, &value) ? value : NAN;
}

static netcentral_status sum_sizes(netcentral_context *ctx, const char *sizes, bool whole,
                                   double *sum) {
    *sum = 0;
    for (size_t left = list_length(sizes); left > 0; left--) {
        double size = next_number(&sizes);
        *sum += size;
        if (!(size > 0 && *sum <= NCI_MAX_NODES) || (whole && size != floor(size)))
            return REFUSE(ctx, "`class_sizes` takes positive counts with commas, such as "
                               "1500,240,120, that sum to at most 4294967294");
    }
    return NETCENTRAL_OK;
}

static netcentral_status read_classes(netcentral_context *ctx, const nci_model_kind *kind,
                                      const config *given, nci_model *model) {
    bool counted = given->nodes != NCI_AUTO_INTEGER, equal = given->classes != NCI_AUTO_INTEGER;
    const char *sizes = given->class_sizes ? given->class_sizes : kind->class_shares;
    sizes = sizes ? sizes : "1";
    double total = (double)given->classes, sum = 0;
    if (!equal)
        NCI_TRY(sum_sizes(ctx, sizes, !counted, &total));
    model->nodes = counted ? given->nodes : given->class_sizes ? (uint64_t)total : kind->nodes;
    model->class_count = equal ? given->classes : list_length(sizes);
    if (model->nodes < NCI_MAX(model->class_count, 2))
        return REFUSE(ctx, "a graph needs at least 2 `nodes`, and as many as it has `classes`");
    model->starts = NCI_NEW(ctx, uint32_t, model->class_count + 1);
    if (!model->starts)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t c = 0; c < model->class_count; c++) {
        sum += equal ? 1 : next_number(&sizes);
        model->starts[c + 1] = (uint32_t)(sum / total * (double)model->nodes + 0.5);
        if (nci_model_class_size(model, c) == 0)
            return REFUSE(ctx, "class %zu is left empty; give more `nodes` or other `class_sizes`",
                          c);
    }
    return NETCENTRAL_OK;
}

/* The edges that a mean degree of 1 takes. */
static double edges_per_degree(const nci_model *model, uint64_t nodes) {
    return model->directed ? (double)nodes : (double)nodes / 2;
}

static netcentral_status read_edges(netcentral_context *ctx, const nci_model_kind *kind,
                                    const config *given, nci_model *model) {
    double degree = isnan(given->mean_degree) ? kind->mean_degree : given->mean_degree;
    uint64_t new_nodes = model->nodes - (kind->grows ? model->class_count : 0);
    double edges = given->edges == NCI_AUTO_INTEGER
                       ? round(degree * edges_per_degree(model, new_nodes))
                       : (double)given->edges;
    double most = (double)(model->nodes - 1) * edges_per_degree(model, model->nodes);
    if (edges > most)
        return REFUSE(ctx,
                      "%" PRIu64 " `nodes` have room for only %.0f edges, not %.15g; ask for "
                      "fewer `edges` or a lower `mean_degree`",
                      model->nodes, most, edges);
    model->edges = (uint64_t)edges;
    return NETCENTRAL_OK;
}

/* Takes the chances as given, and sets the number of edges that they lead one to expect. */
static netcentral_status read_chances(netcentral_context *ctx, const config *given,
                                      nci_model *model) {
    size_t count = list_length(given->p_in);
    if (count != 1 && count != model->class_count)
        return REFUSE(ctx, "`p_in` has %zu values for %zu classes", count, model->class_count);
    const char *list = given->p_in;
    double degree = given->p_out * nci_model_chance_apart(model) * (double)model->nodes;
    for (size_t c = 0; c < model->class_count; c++) {
        double p = c < count ? next_number(&list) : model->p_in[0];
        if (!(p >= 0 && p <= 1))
            return REFUSE(ctx, "`p_in` takes numbers from 0 to 1 with commas, such as 0.3,0.1");
        double size = nci_model_class_size(model, c);
        degree += p * (size - 1) * size / (double)model->nodes;
        model->p_in[c] = p;
    }
    model->p_out = given->p_out;
    model->edges = (uint64_t)(degree * edges_per_degree(model, model->nodes));
    return NETCENTRAL_OK;
}

/* Refuses classes too small for their edges. Where chances are wanted, finds those that give the
 * mean degree and the mixing. */
static netcentral_status fit_classes(netcentral_context *ctx, nci_model *model) {
    double degree = (double)model->edges / edges_per_degree(model, model->nodes);
    double within = degree * (1 - model->mixing), between = degree * model->mixing;
    for (size_t c = 0; c < model->class_count; c++) {
        double others = nci_model_class_size(model, c) - 1;
        if (within > others * (1 + 1e-9))
            return REFUSE(ctx,
                          "class %zu has %.0f nodes, too few for a mean degree of %.4g within "
                          "it; lower `mean_degree` or raise `mixing`",
                          c, others + 1, within);
        if (model->p_in)
            model->p_in[c] = within > 0 ? fmin(within / others, 1) : 0;
    }
    double in_other_classes = nci_model_chance_apart(model) * (double)model->nodes;
    if (between > in_other_classes * (1 + 1e-9))
        return REFUSE(ctx, "so many edges do not fit between the classes; lower `mixing`");
    model->p_out = between > 0 ? fmin(between / in_other_classes, 1) : 0;
    return NETCENTRAL_OK;
}

static netcentral_status read_density(netcentral_context *ctx, const nci_model_kind *kind,
                                      const config *given, nci_model *model) {
    bool planted = kind->draw == nci_draw_planted;
    if (planted && model->xi == 0 && model->out_xi == 0) {
        model->p_in = NCI_NEW(ctx, double, model->class_count);
        if (!model->p_in)
            return NETCENTRAL_ERROR_MEMORY;
        if (given->p_in)
            return read_chances(ctx, given, model);
    }
    NCI_TRY(read_edges(ctx, kind, given, model));
    return planted ? fit_classes(ctx, model) : NETCENTRAL_OK;
}

netcentral_status nci_generation_read(netcentral_context *ctx, const char *name,
                                      const netcentral_options *options, nci_generation *plan) {
    *plan = (nci_generation){0};
    config given;
    NCI_TRY(find_kind(ctx, name, &plan->kind));
    NCI_TRY(nci_options_read(ctx, options, nci_generate_options, &given));
    NCI_TRY(check_keys(ctx, plan->kind, options, &given));
    plan->shuffle = given.shuffle;
    plan->in_lists = given.in_lists;

    nci_model *model = &plan->model;
    model->seed = given.seed;
    model->directed = given.directed;
    model->rewire = given.rewire;
    model->xi = isnan(given.xi) ? plan->kind->xi : given.xi;
    model->out_xi = isnan(given.out_xi) ? model->xi : given.out_xi;
    NCI_TRY(read_classes(ctx, plan->kind, &given, model));
    if (model->class_count > 1)
        model->mixing = isnan(given.mixing) ? plan->kind->mixing : given.mixing;
    else if (given.mixing > 0)
        return REFUSE(ctx, "`mixing` needs at least 2 `classes`");
    return read_density(ctx, plan->kind, &given, model);
}

void nci_generation_free(nci_generation *plan) {
    nci_free(plan->model.starts);
    nci_free(plan->model.p_in);
}
