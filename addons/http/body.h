/* The JSON in a reply. */
#ifndef NCI_HTTP_BODY_H
#define NCI_HTTP_BODY_H

#include "common/addon.h"

#include <jansson.h>

/* NULL if it is not JSON. Takes what jansson alone would refuse: half of a surrogate pair is
 * replaced in the bytes themselves, and an integer beyond 63 bits becomes a string. */
json_t *nci_http_parse_body(const nci_string *body, json_error_t *error);

/* About the bytes that jansson takes for the values in a terminated text. Its allocator is global,
 * and so cannot count them for one context. */
uint64_t nci_http_parsed_size(const char *text);

/* Whether a parse failed for lack of memory, for which jansson mostly gives no text. */
static inline bool nci_http_lacked_memory(const json_error_t *error) {
    return !error->text[0] || json_error_code(error) == json_error_out_of_memory;
}

/* Follows a path of keys and array positions, such as "data.0.id". Null counts as absent. */
json_t *nci_http_at(json_t *value, const char *path);

#endif
