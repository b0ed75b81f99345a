/* Names and attributes of nodes, on any backend. */
#include "base/number.h"
#include "graph/backend_call.h"

#include <stdio.h>
#include <string.h>

static void enter(netcentral_context *ctx, netcentral_reply *reply, netcentral_graph *graph,
                  nci_call_kind kind) {
    *reply =
        (netcentral_reply){.ctx = ctx, .graph = graph, .kind = kind, .left = NETCENTRAL_UNLIMITED};
    nci_callback_enter(reply);
}

static netcentral_status leave_with_text(netcentral_reply *reply, netcentral_status returned,
                                         const char **text) {
    NCI_TRY(nci_callback_leave(reply, returned, "reading a name or attribute"));
    *text = reply->has_text ? reply->ctx->lent_text : NULL;
    return NETCENTRAL_OK;
}

netcentral_status netcentral_graph_node_name(netcentral_context *ctx, netcentral_graph *graph,
                                             uint64_t node, const char **name) {
    NCI_CLEAR(name);
    NCI_REQUIRE(ctx, graph && name);
    NCI_TRY(nci_graph_check_node(ctx, graph, node));
    netcentral_reply reply;
    enter(ctx, &reply, graph, NCI_CALL_TEXT);
    netcentral_status status =
        graph->backend.name ? graph->backend.name(graph->user, node, &reply) : NETCENTRAL_OK;
    if (status == NETCENTRAL_OK && !reply.has_text) {
        char digits[NCI_NUMBER_SIZE];
        status = netcentral_reply_text(&reply, digits, nci_format_integer(node, digits));
    }
    return leave_with_text(&reply, status, name);
}

const char *nci_graph_short_name(netcentral_context *ctx, netcentral_graph *graph, uint64_t node,
                                 char name[NCI_SHORT_NAME_SIZE]) {
    char message[NCI_MESSAGE_SIZE];
    const char *whole;
    memcpy(message, ctx->message, sizeof message);
    if (netcentral_graph_node_name(ctx, graph, node, &whole) == NETCENTRAL_OK && whole)
        snprintf(name, NCI_SHORT_NAME_SIZE, "%s", whole);
    else
        nci_format_integer(node, name);
    memcpy(ctx->message, message, sizeof message);
    return name;
}

netcentral_status netcentral_graph_find_node(netcentral_context *ctx, netcentral_graph *graph,
                                             const char *name, uint64_t *node) {
    NCI_REQUIRE(ctx, graph && name && node);
    bool found;
    if (graph->backend.find) {
        netcentral_reply reply;
        enter(ctx, &reply, graph, NCI_CALL_NODE);
        netcentral_status status = nci_callback_leave(
            &reply, graph->backend.find(graph->user, name, &reply), "finding a name");
        found = reply.answer_count > 0;
        *node = found ? reply.answers[0].node : 0;
        nci_reply_free(&reply);
        NCI_TRY(status);
    } else {
        found = nci_parse_plain_integer(name, strlen(name), node) &&
                nci_graph_check_node(ctx, graph, *node) == NETCENTRAL_OK;
    }
    if (!found)
        return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND, "the graph has no node \"%s\"", name);
    return NETCENTRAL_OK;
}

netcentral_status netcentral_graph_attribute_key(netcentral_context *ctx, netcentral_graph *graph,
                                                 size_t index, const char **key) {
    NCI_CLEAR(key);
    NCI_REQUIRE(ctx, graph && key);
    if (!graph->backend.attribute_key)
        return NETCENTRAL_OK;
    netcentral_reply reply;
    enter(ctx, &reply, graph, NCI_CALL_TEXT);
    return leave_with_text(&reply, graph->backend.attribute_key(graph->user, index, &reply), key);
}

netcentral_status netcentral_graph_attribute(netcentral_context *ctx, netcentral_graph *graph,
                                             uint64_t node, const char *key, const char **value) {
    NCI_CLEAR(value);
    NCI_REQUIRE(ctx, graph && key && value);
    NCI_TRY(nci_graph_check_node(ctx, graph, node));
    if (!graph->backend.attribute)
        return NETCENTRAL_OK;
    netcentral_reply reply;
    enter(ctx, &reply, graph, NCI_CALL_TEXT);
    return leave_with_text(&reply, graph->backend.attribute(graph->user, node, key, &reply), value);
}

netcentral_status nci_graph_side(netcentral_context *ctx, netcentral_graph *graph, uint64_t node,
                                 const char **side) {
    const char *told = NULL;
    uint64_t left_count = graph->backend.left_count;
    *side = NULL;
    if (!nci_graph_is(graph, NETCENTRAL_BIPARTITE))
        return NETCENTRAL_OK;
    if (node >= left_count) /* added nodes come last, whatever their side */
        NCI_TRY(netcentral_graph_attribute(ctx, graph, node, NCI_SIDE_KEY, &told));
    if (told ? *told : left_count > 0)
        *side = (told ? *told == 'l' : node < left_count) ? "left" : "right";
    return NETCENTRAL_OK;
}

netcentral_status nci_graph_refuse_weight(netcentral_context *ctx, netcentral_graph *graph,
                                          uint64_t source, uint64_t target, double weight) {
    char from[NCI_SHORT_NAME_SIZE], to[NCI_SHORT_NAME_SIZE];
    nci_graph_short_name(ctx, graph, source, from);
    nci_graph_short_name(ctx, graph, target, to);
    return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                    "the edge from %s to %s has the weight %g, but weights must be finite and not "
                    "negative; `weighted=false` ignores them",
                    from, to, weight);
}
