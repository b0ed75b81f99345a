/* The bytes of a store, as docs/store.md specifies them. All numbers are little-endian. */
#ifndef NCI_STORAGE_STORE_LAYOUT_H
#define NCI_STORAGE_STORE_LAYOUT_H

#include "storage/checksum.h"

#define NCI_STORE_MAGIC "\x89NCG\r\n\x1a\n"

enum {
    NCI_STORE_MAJOR = 1,
    NCI_STORE_PAIRS_MINOR = 1, /* of a store with attribute pairs; any other has 0 */
    NCI_STORE_ALIGNMENT = 64,
    NCI_STORE_PAGE = 4096, /* the bytes of a section under one checksum */
    NCI_STORE_MAX_SECTIONS = 65536
};

typedef enum nci_section_kind {
    NCI_SECTION_OFFSETS = 1, /* uint64_t, nodes + 1 */
    NCI_SECTION_TARGETS,     /* uint32_t, rising within each row */
    NCI_SECTION_WEIGHTS,     /* double, one per target; if weighted */
    NCI_SECTION_IN_DEGREES,  /* uint32_t, one per node; if directed */
    NCI_SECTION_IN_OFFSETS,  /* the transpose, which is optional */
    NCI_SECTION_IN_TARGETS,
    NCI_SECTION_IN_WEIGHTS,
    NCI_SECTION_NUMBERS,   /* uint64_t names, one per node, rising within each side */
    NCI_SECTION_NAME_ENDS, /* or text names, as in nci_texts: uint64_t, one per node */
    NCI_SECTION_NAME_BYTES,
    NCI_SECTION_ATTRIBUTE_KEY, /* these three come once per attribute, told apart by `index` */
    NCI_SECTION_ATTRIBUTE_ENDS,
    NCI_SECTION_ATTRIBUTE_BYTES,
    NCI_SECTION_ATTRIBUTE_PAIRS, /* in place of all attribute ends: k ends, then their k nodes */
    NCI_SECTION_KINDS
} nci_section_kind;

enum { NCI_STORE_PAIR_SIZE = sizeof(uint64_t) + sizeof(uint32_t) };

/* A reader that does not know a section skips it, unless it has this flag. */
enum { NCI_SECTION_ESSENTIAL = 1 };

typedef struct nci_store_section {
    uint16_t kind, flags;
    uint32_t index;
    uint64_t offset, size;
    uint64_t checksums; /* where its checksums are: a uint32_t per page */
} nci_store_section;

typedef struct nci_store_header {
    char magic[8];
    uint16_t major, minor;
    uint32_t flags; /* NETCENTRAL_DIRECTED, NETCENTRAL_WEIGHTED and NETCENTRAL_BIPARTITE */
    uint64_t file_size;
    uint64_t node_count, left_count, arc_count;
    uint64_t self_loops, repeats;
    uint64_t first_name;
    uint64_t table_offset, section_count, table_checksum;
    uint64_t reserved[3];
    uint64_t checksum; /* of the bytes before it */
} nci_store_header;

_Static_assert(sizeof(nci_store_header) == 128 && sizeof(nci_store_section) == 32, "no padding");

/* The seed ties a page to its place, so that one written to the wrong place is noticed. */
static inline uint32_t nci_page_checksum(unsigned kind, uint64_t page, const void *bytes,
                                         size_t size) {
    return (uint32_t)nci_checksum(bytes, size, (uint64_t)kind << 48 | page);
}

#endif
