/* Cells that are lists of text. A cell is a pointer, like one of text, and leads to the list as a
 * JSON array. The address of its items lies just before that. */
#include "table/result.h"

#include <stdio.h>
#include <string.h>

const char **nci_result_begin_list(netcentral_context *ctx, netcentral_result *result,
                                   size_t count) {
    size_t size = sizeof(const char *);
    char *room = nci_result_keep_room(ctx, result, (count + 2) * size);
    return room ? (const char **)memset(room + -(uintptr_t)room % size, 0, (count + 1) * size)
                : NULL;
}

static size_t escaped_length(unsigned char byte) {
    return byte < ' ' ? 6 : byte == '"' || byte == '\\' ? 2 : 1;
}

static char *write_item(char *json, const char *item) {
    *json++ = '"';
    for (const unsigned char *next = (const unsigned char *)item; *next; next++) {
        size_t length = escaped_length(*next);
        if (length == 1)
            *json = (char)*next;
        else
            snprintf(json, length + 1, length == 2 ? "\\%c" : "\\u%04x", *next);
        json += length;
    }
    *json++ = '"';
    return json;
}

const char *nci_result_end_list(netcentral_context *ctx, netcentral_result *result,
                                const char *const *items) {
    if (!items || result->failed)
        return NULL;
    size_t size = sizeof items + sizeof "[]";
    for (const char *const *item = items; *item; item++) {
        size += strlen(",\"\"");
        for (const char *next = *item; *next; next++)
            size += escaped_length((unsigned char)*next);
    }
    char *room = nci_result_keep_room(ctx, result, size);
    if (!room)
        return NULL;
    memcpy(room, (const void *)&items, sizeof items);
    char *cell = room + sizeof items, *end = cell;
    *end++ = '[';
    for (const char *const *item = items; *item; item++) {
        if (item != items)
            *end++ = ',';
        end = write_item(end, *item);
    }
    memcpy(end, "]", sizeof "]");
    return cell;
}

const char *nci_result_keep_list(netcentral_context *ctx, netcentral_result *result,
                                 const char *const *items, size_t count) {
    const char **copies = nci_result_begin_list(ctx, result, count);
    for (size_t i = 0; copies && i < count; i++)
        copies[i] = nci_result_keep_text(ctx, result, items[i]);
    return nci_result_end_list(ctx, result, copies);
}

const char *const *netcentral_result_list(const netcentral_result *result, const char *column,
                                          size_t row) {
    const nci_column *found = nci_result_find(result, column);
    if (!found || found->type != NETCENTRAL_TYPE_LIST || row >= result->rows)
        return NULL;
    return nci_list_items(((const char *const *)found->view)[row]);
}
