#include "formats/tables/node_list.h"

#include "base/memory.h"

static bool keeps_names(const nci_node_list *list) {
    return !list->input->graph && !nci_table_input_has_ids(list->input, list->column);
}

netcentral_status nci_node_list_add(netcentral_context *ctx, nci_node_list *list,
                                    nci_node_row row) {
    nci_ranked item = {row.weight, list->count};
    nci_table_input *input = list->input;
    if (isnan(row.weight))
        return nci_fail_at(ctx, input->origin, row.line, "the value is not a number");
    if (keeps_names(list)) {
        NCI_TRY(nci_table_input_spell(ctx, input, row.side, row.name));
        NCI_TRY(nci_texts_append(ctx, &list->names, input->name, strlen(input->name)));
    } else {
        NCI_TRY(nci_locate(
            ctx, nci_table_input_node(ctx, input, list->column, row.side, row.name, &item.id),
            input->origin, row.line));
    }
    NCI_TRY(NCI_RESERVE(ctx, list->rows, list->capacity, list->count + 1));
    list->rows[list->count++] = item;
    return NETCENTRAL_OK;
}

netcentral_status nci_node_list_tabulate(netcentral_context *ctx, const nci_node_list *list,
                                         netcentral_result **output) {
    bool named = keeps_names(list), by_score = list->scored && !named;
    nci_ranking order;
    NCI_TRY(nci_ranking_init(ctx, &order, by_score ? list->count : 0));
    for (size_t i = 0; i < order.k; i++)
        nci_ranking_offer(&order, i, list->rows[i].score);
    nci_ranking_sort(&order);

    netcentral_result *result = nci_result_new(ctx, list->count);
    uint64_t *nodes = named ? NULL : nci_result_add_nodes(ctx, result, "node");
    const char **names = named ? nci_result_add_texts(ctx, result, "node") : NULL;
    double *weights = list->weighted ? nci_result_add_reals(ctx, result, "weight") : NULL;
    for (size_t i = 0; (nodes || names) && i < list->count; i++) {
        nci_ranked item = list->rows[by_score ? order.items[i].id : i];
        if (nodes)
            nodes[i] = item.id;
        else
            names[i] = nci_keep_span(ctx, result, nci_text_at(&list->names, i));
        if (weights)
            weights[i] = item.score;
    }
    nci_ranking_free(&order);
    return nci_result_finish(result, output);
}
