#include "graph/filter.h"

#include "base/idmap.h"
#include "base/memory.h"
#include "base/number.h"

#include <stdio.h>
#include <string.h>

typedef struct condition {
    char *key; /* holds the value too, after its NUL */
    const char *value;
    size_t first; /* the first condition with this key */
    bool is_side; /* and not an attribute called "side" */
    bool is_number;
    double number;
} condition;

struct netcentral_filter {
    bool has_set;
    nci_idmap listed; /* with a set, the nodes that are not excluded; else those that are */
    condition *conditions;
    size_t count;
};

void netcentral_filter_free(netcentral_filter *filter) {
    if (!filter)
        return;
    for (size_t i = 0; i < filter->count; i++)
        nci_free(filter->conditions[i].key);
    nci_free(filter->conditions);
    nci_idmap_free(&filter->listed);
    nci_free(filter);
}

static netcentral_status value_at(netcentral_context *ctx, netcentral_graph *graph,
                                  const condition *wanted, uint64_t node, const char **value) {
    return wanted->is_side ? nci_graph_side(ctx, graph, node, value)
                           : netcentral_graph_attribute(ctx, graph, node, wanted->key, value);
}

static bool is_word(const char *text, const char *lower_case) {
    for (; *lower_case; text++, lower_case++)
        if ((*text | 0x20) != *lower_case)
            return false;
    return !*text;
}

/* Tables come with 7 saved as 7.0, and true as True or TRUE. Two whole numbers must be written
 * alike, since they may be codes with leading zeros, or too long for a double. */
static bool matches(const condition *wanted, const char *value) {
    double number;
    if (!value || !*value || !strcmp(value, wanted->value))
        return !strcmp(value ? value : "", wanted->value);
    if (wanted->is_number)
        return (strpbrk(value, ".eE") || strpbrk(wanted->value, ".eE")) &&
               nci_parse_real(value, strlen(value), &number) && number == wanted->number;
    return (is_word(value, "true") && is_word(wanted->value, "true")) ||
           (is_word(value, "false") && is_word(wanted->value, "false"));
}

netcentral_status nci_filter_test(netcentral_context *ctx, const netcentral_filter *filter,
                                  netcentral_graph *graph, uint64_t node, bool *passes) {
    *passes = !filter || (nci_idmap_find(&filter->listed, node) != NCI_NONE) == filter->has_set;
    for (size_t i = 0; filter && *passes && i < filter->count; i++) {
        const char *value;
        if (filter->conditions[i].first != i)
            continue;
        NCI_TRY(value_at(ctx, graph, &filter->conditions[i], node, &value));
        *passes = false;
        for (size_t j = i; j < filter->count && !*passes; j++)
            *passes = filter->conditions[j].first == i && matches(&filter->conditions[j], value);
    }
    return NETCENTRAL_OK;
}

uint64_t nci_filter_most(const netcentral_filter *filter) {
    return filter && filter->has_set ? filter->listed.count : NETCENTRAL_UNLIMITED;
}

/* A few different words, for a message. */
typedef struct examples {
    char text[200];
} examples;

static void add_example(examples *list, const char *word) {
    char quoted[64];
    size_t used = strlen(list->text);
    if (!word || !*word || strlen(word) + 3 > sizeof quoted ||
        used + sizeof quoted + 2 > sizeof list->text)
        return;
    snprintf(quoted, sizeof quoted, "\"%s\"", word);
    if (!strstr(list->text, quoted))
        snprintf(list->text + used, sizeof list->text - used, "%s%s", used ? ", " : "", quoted);
}

static netcentral_status check_key(netcentral_context *ctx, netcentral_graph *graph,
                                   condition *wanted) {
    bool names_side = !strcmp(wanted->key, "side");
    wanted->is_side = names_side && nci_graph_is(graph, NETCENTRAL_BIPARTITE) &&
                      (!strcmp(wanted->value, "left") || !strcmp(wanted->value, "right"));
    examples keys = {""};
    for (size_t index = 0; !wanted->is_side; index++) {
        const char *key;
        NCI_TRY(netcentral_graph_attribute_key(ctx, graph, index, &key));
        if (!key && names_side)
            return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND,
                            "`where`: side is left or right, on a graph that is `bipartite`");
        if (!key)
            return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND,
                            "`where`: the nodes have no attribute \"%s\"; %s%s", wanted->key,
                            index ? "they have " : "they have none", keys.text);
        if (!strcmp(key, wanted->key))
            break;
        add_example(&keys, key);
    }
    return NETCENTRAL_OK;
}

/* A misspelled value would give an empty list. The ids are tried in a scattered order, since nodes
 * of one kind often stand together. */
static netcentral_status check_value(netcentral_context *ctx, netcentral_graph *graph,
                                     const condition *wanted) {
    const uint64_t prime = 4294967311U; /* above every count, so its multiples meet every id */
    uint64_t n = graph->backend.node_count;
    if (!n || n >= prime || nci_graph_is(graph, NETCENTRAL_METERED))
        return NETCENTRAL_OK;
    examples values = {""};
    for (uint64_t i = 0, node = 0; i < n; i++, node = (node + prime) % n) {
        const char *value;
        NCI_TRY(value_at(ctx, graph, wanted, node, &value));
        if (matches(wanted, value))
            return NETCENTRAL_OK;
        if (i < 1000)
            add_example(&values, value);
        if (i % 65536 == 65535)
            NCI_TRY(netcentral_context_poll(ctx, "filtering", i, n));
    }
    return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND, "`where`: no node has %s \"%s\"%s%s",
                    wanted->key, wanted->value, values.text[0] ? "; some values are " : "",
                    values.text);
}

static netcentral_status add_condition(netcentral_context *ctx, netcentral_graph *graph,
                                       const char *text, netcentral_filter *filter) {
    size_t key_length = strcspn(text, "=");
    if (!key_length || !text[key_length])
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`where` takes KEY=VALUE, not \"%s\"", text);
    condition *added = &filter->conditions[filter->count++];
    if (!(added->key = nci_copy_text(ctx, text, strlen(text))))
        return NETCENTRAL_ERROR_MEMORY;
    added->key[key_length] = '\0';
    added->value = added->key + key_length + 1;
    added->is_number = nci_parse_real(added->value, strlen(added->value), &added->number);
    NCI_TRY(check_key(ctx, graph, added));
    for (const condition *other = filter->conditions;
         strcmp(other->key, added->key) != 0 || other->is_side != added->is_side; other++)
        added->first++;
    return check_value(ctx, graph, added);
}

/* Adds the nodes that are not in `but`, which may be NULL. */
static netcentral_status add_nodes(netcentral_context *ctx, const netcentral_graph *graph,
                                   const uint64_t *nodes, size_t count, const nci_idmap *but,
                                   nci_idmap *set) {
    for (size_t i = 0; i < count; i++) {
        uint32_t index;
        NCI_TRY(nci_graph_check_node(ctx, graph, nodes[i]));
        if (!but || nci_idmap_find(but, nodes[i]) == NCI_NONE)
            NCI_TRY(nci_idmap_add(ctx, set, nodes[i], &index));
    }
    return NETCENTRAL_OK;
}

static netcentral_status add_conditions(netcentral_context *ctx, netcentral_graph *graph,
                                        const char *const *where, netcentral_filter *filter) {
    size_t count = 0;
    while (where && where[count])
        count++;
    if (!(filter->conditions = NCI_NEW(ctx, condition, count)))
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        NCI_TRY(add_condition(ctx, graph, where[i], filter));
    return NETCENTRAL_OK;
}

netcentral_status netcentral_filter_new(netcentral_context *ctx, netcentral_graph *graph,
                                        const uint64_t *among, size_t among_count,
                                        const uint64_t *excluded, size_t excluded_count,
                                        const char *const *where, netcentral_filter **filter) {
    NCI_CLEAR(filter);
    NCI_REQUIRE(ctx, graph && (among || !among_count) && (excluded || !excluded_count) && filter);
    netcentral_filter *made = NCI_NEW(ctx, netcentral_filter, 1);
    if (!made)
        return NETCENTRAL_ERROR_MEMORY;
    netcentral_status status = add_nodes(ctx, graph, excluded, excluded_count, NULL, &made->listed);
    if (status == NETCENTRAL_OK && among) {
        nci_idmap left_out = made->listed;
        *made = (netcentral_filter){.has_set = true};
        status = add_nodes(ctx, graph, among, among_count, &left_out, &made->listed);
        nci_idmap_free(&left_out);
    }
    if (status == NETCENTRAL_OK)
        status = add_conditions(ctx, graph, where, made);
    if (status == NETCENTRAL_OK)
        *filter = made;
    else
        netcentral_filter_free(made);
    return status;
}
