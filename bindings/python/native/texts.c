/* Names and classes by the array, where the library takes or gives them one at a time. */
#include "native.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static netcentral_status out_of_memory(netcentral_context *ctx) {
    return netcentral_context_fail(ctx, NETCENTRAL_ERROR_MEMORY, NULL);
}

static netcentral_status get_text(netcentral_context *ctx, netcentral_graph *graph, const char *key,
                                  uint64_t node, const char **text) {
    netcentral_status status = netcentral_context_poll(ctx, NULL, 0, 0);
    if (status != NETCENTRAL_OK)
        return status;
    return key ? netcentral_graph_attribute(ctx, graph, node, key, text)
               : netcentral_graph_node_name(ctx, graph, node, text);
}

netcentral_status ncpy_node_texts(netcentral_context *ctx, netcentral_graph *graph, const char *key,
                                  const uint64_t *nodes, size_t count, uint8_t *present,
                                  char **joined, size_t *size) {
    size_t capacity = 0;
    *joined = NULL;
    *size = 0;
    for (size_t i = 0; i < count; i++) {
        const char *text;
        netcentral_status status = get_text(ctx, graph, key, nodes[i], &text);
        if (status != NETCENTRAL_OK)
            return status;
        present[i] = text != NULL;
        size_t length = text ? strlen(text) + 1 : 1;
        if (!*joined || *size + length > capacity) {
            capacity = 2 * (*size + length);
            char *larger = realloc(*joined, capacity);
            if (!larger)
                return out_of_memory(ctx);
            *joined = larger;
        }
        memcpy(*joined + *size, text ? text : "", length);
        *size += length;
    }
    return NETCENTRAL_OK;
}

void ncpy_free(void *memory) {
    free(memory);
}

/* "007" and "+7" are not plain: as numbers they would not be found again. */
static int64_t plain_integer(const char *text) {
    int64_t number = 0;
    if (!*text || (text[0] == '0' && text[1]))
        return -1;
    for (; *text; text++) {
        int digit = *text - '0';
        if (digit < 0 || digit > 9 || number > (INT64_MAX - digit) / 10)
            return -1;
        number = 10 * number + digit;
    }
    return number;
}

netcentral_status ncpy_node_numbers(netcentral_context *ctx, netcentral_graph *graph,
                                    const uint64_t *nodes, size_t count, int64_t *numbers) {
    for (size_t i = 0; i < count; i++) {
        const char *name;
        netcentral_status status = get_text(ctx, graph, NULL, nodes[i], &name);
        if (status != NETCENTRAL_OK)
            return status;
        numbers[i] = plain_integer(name);
    }
    return NETCENTRAL_OK;
}

netcentral_status ncpy_find_nodes(netcentral_context *ctx, netcentral_graph *graph,
                                  const char *const *names, const int64_t *numbers, size_t count,
                                  int32_t skips, uint64_t *nodes) {
    netcentral_status status = NETCENTRAL_OK;
    for (size_t i = 0; i < count && status == NETCENTRAL_OK; i++) {
        char digits[24];
        if (!names)
            snprintf(digits, sizeof digits, "%" PRId64, numbers[i]);
        status = netcentral_context_poll(ctx, NULL, 0, 0);
        if (status == NETCENTRAL_OK)
            status = netcentral_graph_find_node(ctx, graph, names ? names[i] : digits, &nodes[i]);
        if (skips && status == NETCENTRAL_ERROR_NOT_FOUND) {
            nodes[i] = NETCENTRAL_UNLIMITED;
            status = NETCENTRAL_OK;
        }
    }
    return status;
}

netcentral_status ncpy_encode_pointers(netcentral_context *ctx, const uintptr_t *pointers,
                                       size_t count, size_t *codes, size_t *firsts,
                                       size_t *distinct) {
    /* Open addressing; a slot holds a code plus 1. Few classes touch few of the pages. */
    unsigned bits = 1;
    while (((size_t)1 << bits) < 2 * count)
        bits++;
    size_t mask = ((size_t)1 << bits) - 1, found = 0;
    size_t *slots = calloc(mask + 1, sizeof *slots);
    if (!slots)
        return out_of_memory(ctx);
    for (size_t row = 0; row < count; row++) {
        size_t at = (size_t)((pointers[row] * UINT64_C(0x9e3779b97f4a7c15)) >> (64 - bits));
        while (slots[at] && pointers[firsts[slots[at] - 1]] != pointers[row])
            at = (at + 1) & mask;
        if (!slots[at]) {
            firsts[found] = row;
            slots[at] = ++found;
        }
        codes[row] = slots[at] - 1;
    }
    free(slots);
    *distinct = found;
    return NETCENTRAL_OK;
}
