/* A list of nodes from JSON: rows that are objects, or bare names. */
#include "base/memory.h"
#include "formats/tables/node_list.h"
#include "formats/text/json.h"

typedef struct row {
    nci_node_list *list;
    char *name, *side;
    double weight;
    bool weighted, scored, left;
} row;

/* Other programs write ids as numbers. */
static netcentral_status read_name(nci_json *json, char **name) {
    if (json->token != NCI_JSON_STRING &&
        !(json->token == NCI_JSON_WORD && strchr("-0123456789", json->spelling[0])))
        return nci_json_refuse(json, "a name");
    nci_free(*name);
    *name = nci_copy_text(json->ctx, json->spelling, json->length);
    return *name ? nci_json_skip(json) : NETCENTRAL_ERROR_MEMORY;
}

static netcentral_status read_cell(nci_json *json, const char *key, void *user) {
    row *cells = user;
    const char *chosen = cells->list->node_column;
    nci_span word = {key, strlen(key)};
    if (chosen ? strcmp(key, chosen) == 0
               : nci_span_is(word, cells->name ? "node" : NCI_NODE_WORDS))
        return read_name(json, &cells->name);
    if (nci_span_is(word, "side"))
        return read_name(json, &cells->side);
    if (nci_span_is(word, cells->scored ? "score" : "score|weight")) {
        cells->weighted = true;
        cells->scored = nci_span_is(word, "score");
        return nci_json_number(json, &cells->weight);
    }
    cells->left |= strcmp(key, "change") == 0 && nci_json_is(json, NCI_JSON_STRING, "left");
    return nci_json_skip(json);
}

static netcentral_status add_row(nci_json *json, row *cells) {
    nci_node_list *list = cells->list;
    uint64_t line = json->line;
    NCI_TRY(json->token == '{' ? nci_json_object(json, read_cell, cells)
                               : read_name(json, &cells->name));
    if (!cells->name)
        return nci_text_fail_at(json->ctx, json->text, line, "this row has no \"%s\"",
                                list->node_column ? list->node_column : "node");
    if (cells->left)
        return NETCENTRAL_OK;
    if (list->count > 0 && (cells->weighted != list->weighted || cells->scored != list->scored))
        return nci_text_fail_at(json->ctx, json->text, line,
                                "only some rows have a \"score\" or a \"weight\"");
    list->weighted = cells->weighted;
    list->scored = cells->scored;
    return nci_node_list_add(json->ctx, list,
                             (nci_node_row){line, nci_span_of(cells->name),
                                            nci_span_of(cells->side ? cells->side : ""),
                                            cells->weight});
}

static netcentral_status read_row(nci_json *json, void *list) {
    row cells = {.list = list, .weight = 1};
    netcentral_status status = add_row(json, &cells);
    nci_free(cells.name);
    nci_free(cells.side);
    return status;
}

netcentral_status nci_node_list_read_json(netcentral_context *ctx, nci_node_list *list) {
    return nci_json_read_result(ctx, list->input->text, read_row, NULL, list);
}
