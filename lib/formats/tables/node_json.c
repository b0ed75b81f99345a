/* Lists of nodes in JSON: a result of the command, or an array of its rows or of names. */
#include "formats/tables/node_list.h"

#include "base/memory.h"
#include "formats/text/json.h"

#include <stdio.h>

/* In JSON a row is an object, or a name alone. */
typedef struct json_row {
    nci_node_list *list;
    char *name, *side, *query, *ends[2];
    double weight;
    bool weighted, scored, left;
    bool guessed, of_result; /* the weight's key is not "weight" or "score"; see the headings */
    char unused[64];         /* the first other key that has a number */
} json_row;

static bool is_number(const nci_json *json) {
    return json->token == NCI_JSON_WORD && strchr("-0123456789", json->spelling[0]);
}

/* Other programs write ids as numbers. */
static netcentral_status read_json_name(nci_json *json, char **name) {
    if (json->token != NCI_JSON_STRING && !is_number(json))
        return nci_json_refuse(json, "a name");
    nci_free(*name);
    *name = nci_copy_text(json->ctx, json->spelling, json->length);
    return *name ? nci_json_skip(json) : NETCENTRAL_ERROR_MEMORY;
}

static netcentral_status read_json_cell(nci_json *json, const char *key, void *user) {
    json_row *cells = user;
    const char *chosen = cells->list->config.node_column;
    nci_span word = {key, strlen(key)};
    if (cells->list->of_queries &&
        nci_span_is(word, cells->query ? "query" : NCI_QUERY_HEADINGS "|from"))
        return read_json_name(json, &cells->query);
    if (chosen ? strcmp(key, chosen) == 0
               : nci_span_is(word, cells->name ? "node" : NCI_LIST_HEADINGS))
        return read_json_name(json, &cells->name);
    if (nci_span_is(word, "side"))
        return read_json_name(json, &cells->side);
    if (cells->list->may_have_edges && !chosen && nci_span_is(word, "source|target") &&
        (json->token == NCI_JSON_STRING || is_number(json)))
        return read_json_name(json, &cells->ends[nci_span_is(word, "target")]);
    const char *weights = cells->list->config.node_weight_column;
    bool picked = weights && strcmp(weights, "none") != 0;
    if (picked ? strcmp(key, weights) == 0
               : nci_span_is(word, cells->scored ? "score" : "score|weight")) {
        cells->weighted = true;
        cells->guessed = false;
        cells->scored = nci_span_is(word, "score");
        return nci_json_number(json, &cells->weight);
    }
    cells->of_result |= nci_span_is(word, NCI_RESULT_HEADINGS);
    bool number = is_number(json);
    if (number && !weights && !cells->weighted && nci_span_is(word, NCI_WEIGHT_HEADINGS)) {
        cells->weighted = cells->guessed = true;
        return nci_json_number(json, &cells->weight);
    }
    if (number && !weights && !cells->unused[0] && !nci_span_is(word, NCI_LIST_HEADINGS))
        snprintf(cells->unused, sizeof cells->unused, "%.*s", NCI_SHOW(word));
    cells->left |= strcmp(key, "change") == 0 && nci_json_is(json, NCI_JSON_STRING, "left");
    return nci_json_skip(json);
}

static netcentral_status add_json_edge(nci_json *json, const json_row *cells, uint64_t line) {
    nci_node_list *list = cells->list;
    if (cells->name || !cells->ends[0] || !cells->ends[1])
        return nci_text_fail_at(json->ctx, json->text, line,
                                "this row is no edge, as the first is");
    if (list->count > 0 && cells->scored != list->scored)
        return nci_text_fail_at(json->ctx, json->text, line, "only some rows have a \"score\"");
    list->scored = cells->scored;
    nci_node_row ends[2];
    for (int end = 0; end < 2; end++)
        ends[end] = (nci_node_row){line, nci_span_of(cells->ends[end]), nci_span_of(""),
                                   .weight = cells->weight};
    return nci_node_list_add_edge(json->ctx, list, ends);
}

static netcentral_status add_json_row(nci_json *json, json_row *cells) {
    nci_node_list *list = cells->list;
    uint64_t line = json->line;
    list->declared |= json->token == '{';
    NCI_TRY(json->token == '{' ? nci_json_object(json, read_json_cell, cells)
                               : read_json_name(json, &cells->name));
    list->of_edges |= list->count == 0 && !cells->name && cells->ends[0] && cells->ends[1];
    if (list->of_edges)
        return add_json_edge(json, cells, line);
    if (!cells->name)
        return nci_text_fail_at(json->ctx, json->text, line, "this row has no \"%s\"",
                                list->config.node_column ? list->config.node_column : "node");
    if (cells->left)
        return NETCENTRAL_OK;
    const char *weights = list->config.node_weight_column;
    if (weights && strcmp(weights, "none") != 0 && !cells->weighted)
        return nci_text_fail_at(json->ctx, json->text, line, "this row has no \"%s\"", weights);
    cells->weighted &= !(cells->guessed && cells->of_result);
    if (list->count == 0 && !cells->weighted && cells->unused[0])
        nci_notice_unused_numbers(json->ctx, list, nci_span_of(cells->unused));
    if (list->count > 0 && (cells->weighted != list->weighted || cells->scored != list->scored))
        return nci_text_fail_at(json->ctx, json->text, line,
                                "only some rows have a \"score\" or a \"weight\"");
    list->weighted = cells->weighted;
    list->scored = cells->scored;
    return nci_node_list_add(
        json->ctx, list,
        (nci_node_row){line, nci_span_of(cells->name), nci_span_of(cells->side ? cells->side : ""),
                       cells->weight, nci_span_of(cells->query ? cells->query : "")});
}

static netcentral_status read_json_row(nci_json *json, void *list) {
    json_row cells = {.list = list, .weight = 1};
    netcentral_status status = add_json_row(json, &cells);
    nci_free(cells.name);
    nci_free(cells.side);
    nci_free(cells.query);
    nci_free(cells.ends[0]);
    nci_free(cells.ends[1]);
    return status;
}

netcentral_status nci_node_list_read_json(netcentral_context *ctx, nci_node_list *list) {
    return nci_json_read_result(ctx, list->input->text, read_json_row, NULL, list);
}
