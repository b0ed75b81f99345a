/* Writes a store section by section. It holds a buffer per open section, and 4 bytes of checksum
 * for each 4096 that the section has so far. */
#ifndef NCI_FORMATS_STORE_WRITER_H
#define NCI_FORMATS_STORE_WRITER_H

#include "formats/bytes/output.h"
#include "storage/parts.h"
#include "storage/store/layout.h"

typedef struct nci_store_writer nci_store_writer;

/* As nci_output_open: nothing is at `path` before the commit. Free the writer in any case. */
netcentral_status nci_store_create(netcentral_context *ctx, const char *path, nci_packing packing,
                                   nci_store_writer **writer);
void nci_store_writer_free(nci_store_writer *writer);

/* Sections may come in any order, and several kinds may be open at once, as when one merge yields
 * targets, weights and offsets. The first of them goes straight to the file and the others through
 * scratch files, so begin the largest first and end it first. Appending one value at a time is
 * fine. layout.h says what each kind holds. */
netcentral_status nci_store_begin(nci_store_writer *writer, nci_section_kind kind);
netcentral_status nci_store_append(nci_store_writer *writer, nci_section_kind kind,
                                   const void *bytes, size_t size);
netcentral_status nci_store_end(nci_store_writer *writer, nci_section_kind kind);

/* Whole sections from memory, while none is open. */
netcentral_status nci_store_put(nci_store_writer *writer, nci_section_kind kind, const void *bytes,
                                size_t size);
netcentral_status nci_store_put_names(nci_store_writer *writer, const nci_names *names,
                                      uint64_t node_count);
netcentral_status nci_store_put_attributes(netcentral_context *ctx, nci_store_writer *writer,
                                           const nci_attribute *attributes, size_t count,
                                           uint64_t node_count);

/* What the sections do not say. The numbers of nodes and arcs follow from their sizes. */
typedef struct nci_store_summary {
    uint64_t flags; /* directed, weighted, bipartite */
    uint64_t left_count;
    uint64_t self_loops, repeats;
    uint64_t first_name; /* without a section of names, node v is named first_name + v */
} nci_store_summary;

/* Refuses sections that are missing or whose sizes disagree. */
netcentral_status nci_store_commit(nci_store_writer *writer, const nci_store_summary *summary);

#endif
