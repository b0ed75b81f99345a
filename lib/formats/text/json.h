/* Reads JSON as it streams by. The core links no JSON library. */
#ifndef NCI_FORMATS_TEXT_JSON_H
#define NCI_FORMATS_TEXT_JSON_H

#include "formats/text/text.h"

enum { NCI_JSON_END = 0, NCI_JSON_STRING = '"', NCI_JSON_WORD = 'w' };

typedef struct nci_json {
    netcentral_context *ctx;
    nci_text *text;
    nci_span rest;

    /* The next token. */
    char token;     /* one of the three above, or of {}[]:, */
    char *spelling; /* a word, or a string with its escapes resolved; terminated */
    size_t length, capacity;
    uint64_t line;
} nci_json;

/* Each of these takes one whole value. */
typedef netcentral_status (*nci_json_value_fn)(nci_json *json, void *user);
typedef netcentral_status (*nci_json_member_fn)(nci_json *json, const char *key, void *user);

/* Whether the text starts as an array of rows or an object would. Takes nothing. */
netcentral_status nci_json_detect(netcentral_context *ctx, nci_text *text, bool *found);

/* Reads a text that is one value. */
netcentral_status nci_json_read(netcentral_context *ctx, nci_text *text,
                                nci_json_value_fn read_value, void *user);

/* Reads {"rows": [...], "summary": {...}}, or a bare array of rows. `read_scalar` may be NULL. */
netcentral_status nci_json_read_result(netcentral_context *ctx, nci_text *text,
                                       nci_json_value_fn read_row, nci_json_member_fn read_scalar,
                                       void *user);

/* For the callbacks: ways to take a value. */
netcentral_status nci_json_object(nci_json *json, nci_json_member_fn read_member, void *user);
netcentral_status nci_json_array(nci_json *json, nci_json_value_fn read_item, void *user);
netcentral_status nci_json_number(nci_json *json, double *value);
netcentral_status nci_json_skip(nci_json *json);

/* Takes one token. */
netcentral_status nci_json_advance(nci_json *json);

/* Fails with the line, and with what should have stood there. */
netcentral_status nci_json_refuse(const nci_json *json, const char *expected);

static inline bool nci_json_is(const nci_json *json, char token, const char *spelling) {
    return json->token == token && strcmp(json->spelling, spelling) == 0;
}

#endif
