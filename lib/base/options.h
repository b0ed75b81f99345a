/* Option tables: one list of keys drives parsing, checking, help and the reference. */
#ifndef NCI_BASE_OPTIONS_H
#define NCI_BASE_OPTIONS_H

#include "base/context.h"

#include <netcentral/options.h>

#include <math.h>

/* Each type names the field that it fills. A key whose default is "auto" also takes that word, as
 * does a boolean with that range. */
typedef enum nci_option_type {
    NCI_BOOLEAN, /* int: 0, 1 or NCI_AUTO */
    NCI_INTEGER, /* uint64_t; NCI_AUTO_INTEGER for "auto" */
    NCI_REAL,    /* double; NaN for "auto" */
    NCI_CHOICE,  /* int: the position among the choices */
    NCI_TEXT,    /* const char *, lent by the options; NULL if the default is */
    NCI_GROUP    /* a struct, filled by the keys of another table */
} nci_option_type;

enum { NCI_AUTO = -1 };
#define NCI_AUTO_INTEGER UINT64_MAX

/* The range of a text that names a file, so that the command can keep it from being overwritten. */
#define NCI_FILE_TO_READ "file to read"
#define NCI_FILE_TO_WRITE "file to write"

/* The range of a text that lists values, for which the command's flag can be repeated. */
#define NCI_ONE_A_LINE "one a line"

typedef struct nci_option {
    const char *key;
    nci_option_type type;
    size_t offset;
    const char *fallback;
    const char *range; /* such as "(0, 1]", "[1, inf)", "a|b", NCI_FILE_TO_READ, or NULL */
    const char *help;
    const struct nci_option *group;
} nci_option;

/* Rows of a table that fills the struct `config`; a key is its field's name. End with {0}.
 * A table that is named nci_NAME_options and listed in `option_tables` in meson.build is known to
 * netcentral_options_describe as NAME. */
#define NCI_OPTION(config, field, type, fallback, range, help)                                     \
    { #field, type, offsetof(config, field), fallback, range, help, NULL }
#define NCI_OPTION_GROUP(config, field, table)                                                     \
    { #field, NCI_GROUP, offsetof(config, field), NULL, NULL, NULL, table }
#define NCI_OPTION_SEED(config)                                                                    \
    NCI_OPTION(config, seed, NCI_INTEGER, "1", NULL, "seed of the random streams")

/* Fills every field of `config` from the options or the defaults. With a NULL config it only
 * checks. */
netcentral_status nci_options_read(netcentral_context *ctx, const netcentral_options *options,
                                   const nci_option *table, void *config);

/* A whole number, also in the form 1e6. */
bool nci_parse_count(const char *text, size_t length, uint64_t *count);

bool nci_options_have(const nci_option *table, const char *key);

/* Whether a word is among those of a list such as "a|b", which may be NULL. */
bool nci_is_among(const char *words, const char *word);

#endif
