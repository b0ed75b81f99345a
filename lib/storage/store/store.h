/* An open store from inside. */
#ifndef NCI_STORAGE_STORE_STORE_H
#define NCI_STORAGE_STORE_STORE_H

#include "storage/file.h"
#include "storage/parts.h"
#include "storage/store/layout.h"

enum {
    NCI_STORE_KNOWN_FLAGS = NETCENTRAL_DIRECTED | NETCENTRAL_WEIGHTED | NETCENTRAL_BIPARTITE,
    NCI_STORE_ESSENTIAL_FLAGS = 0xffff
};

typedef struct nci_store {
    nci_file file;
    nci_store_header header;
    nci_store_section *sections;
    nci_parts parts; /* as the file has them, whatever the overrides are */

    uint64_t *first_page;           /* per section: the pages of all sections before it */
    atomic_uint_least64_t *checked; /* a bit per page */
    atomic_uint_least64_t reads;    /* so far, by nci_store_read */
    nci_texts names;                /* the user's, in place of the file's */
} nci_store;

/* Fails as "NAME is damaged: " and the cause. */
#define nci_store_damaged(ctx, name, ...)                                                          \
    (nci_set_message(ctx, __VA_ARGS__),                                                            \
     nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s is damaged: %s", name, (ctx)->message))

static inline uint64_t nci_section_pages(const nci_store_section *section) {
    return section->size / NCI_STORE_PAGE + (section->size % NCI_STORE_PAGE != 0);
}

static inline uint64_t nci_section_end(const nci_store_section *section) {
    return section->checksums + nci_section_pages(section) * sizeof(uint32_t);
}

const char *nci_section_name(unsigned kind);

/* Arrays are used as they lie in the file, so the machine must be little-endian. */
netcentral_status nci_store_check_machine(netcentral_context *ctx);

/* Whether the sections are the ones that the header calls for, at their sizes. */
netcentral_status nci_store_check_contents(netcentral_context *ctx, const char *name,
                                           const nci_store_header *header,
                                           const nci_store_section *sections);

/* Reads and checks the header and the table of sections of store->file. */
netcentral_status nci_store_read_table(netcentral_context *ctx, nci_store *store);

/* The checks of the out-rows, for the owner. */
nci_pages nci_store_pages(nci_store *store);

/* The owner's callbacks, with the store as `user`. */
netcentral_status nci_store_read(netcentral_context *ctx, void *user, const void *address,
                                 size_t size, void *copy);
netcentral_status nci_store_verify(netcentral_context *ctx, void *user, bool degrees_only);

/* Whether the arrays are a graph by the rules, and agree with each other and with the header. */
netcentral_status nci_store_audit(netcentral_context *ctx, const nci_store *store);

#endif
