/* Degrees from JSON, with what a search's summary says of them. */
#include "formats/tables/degrees.h"
#include "formats/text/json.h"

typedef struct row {
    double degree, count;
    bool names_node;
} row;

static netcentral_status read_cell(nci_json *json, const char *key, void *user) {
    row *cells = user;
    if (strcmp(key, "degree") == 0)
        return nci_json_number(json, &cells->degree);
    cells->names_node |= strcmp(key, "node") == 0;
    return strcmp(key, "count") == 0 ? nci_json_number(json, &cells->count) : nci_json_skip(json);
}

static netcentral_status read_row(nci_json *json, void *user) {
    nci_degree_list *list = user;
    uint64_t line = json->line;
    row cells = {.degree = NAN, .count = 1};
    NCI_TRY(json->token == '{' ? nci_json_object(json, read_cell, &cells)
                               : nci_json_number(json, &cells.degree));
    if (isnan(cells.degree))
        return nci_text_fail_at(json->ctx, json->text, line, "this row has no \"degree\"");
    list->names_nodes |= cells.names_node;
    return nci_degree_list_add(json->ctx, list, line, cells.degree, cells.count);
}

static netcentral_status read_bounded(nci_json *json, const char *key, double most, double *value) {
    if (nci_json_is(json, NCI_JSON_WORD, "null"))
        return nci_json_skip(json);
    uint64_t line = json->line;
    NCI_TRY(nci_json_number(json, value));
    if (!(*value >= 0 && *value <= most))
        return nci_text_fail_at(json->ctx, json->text, line, "\"%s\" cannot be %g", key, *value);
    return NETCENTRAL_OK;
}

static netcentral_status read_scalar(nci_json *json, const char *key, void *user) {
    nci_degree_list *list = user;
    if (strcmp(key, "nodes") == 0)
        return read_bounded(json, key, 0x1p63, &list->nodes);
    if (strcmp(key, "requests") == 0)
        return read_bounded(json, key, 0x1p63, &list->requests);
    if (strcmp(key, "recall_estimate") == 0)
        return read_bounded(json, key, 1, &list->recall);
    list->adaptive |= strcmp(key, "method") == 0 && nci_json_is(json, NCI_JSON_STRING, "adaptive");
    return nci_json_skip(json);
}

netcentral_status nci_degree_list_read_json(netcentral_context *ctx, nci_text *text,
                                            nci_degree_list *list) {
    return nci_json_read_result(ctx, text, read_row, read_scalar, list);
}
