/* Which cells of a sample are equal, as evidence of what its columns hold. */
#ifndef NCI_FORMATS_DELIMITED_CELL_SET_H
#define NCI_FORMATS_DELIMITED_CELL_SET_H

#include "formats/delimited/record.h"

enum { NCI_CELL_SLOTS = 4096 };

/* Zeroed, it is empty. It borrows its cells, and has room for three columns of a sample. */
typedef struct nci_cell_set {
    const nci_span *cells[NCI_CELL_SLOTS];
    uint16_t counts[NCI_CELL_SLOTS];
    size_t size;
} nci_cell_set;

/* Empty cells are left out, and so are new ones once the set is full. */
void nci_cell_set_add(nci_cell_set *set, const nci_span *cell);
void nci_cell_set_add_column(nci_cell_set *set, const nci_record *rows, size_t count,
                             size_t column);

/* How often a cell was added. */
size_t nci_cell_set_count(const nci_cell_set *set, nci_span cell);

size_t nci_count_distinct(const nci_record *rows, size_t count, size_t column);

/* The number of rows whose cell in `column` stands in the column `other` of any row. */
size_t nci_count_shared(const nci_record *rows, size_t count, size_t column, size_t other);

/* The number of rows whose cell in a column passes a test. */
size_t nci_count_in_column(const nci_record *rows, size_t count, size_t column,
                           bool (*is)(nci_span));

#endif
