#include "formats/delimited/cell_set.h"

/* FNV-1a, then linear probing. */
static size_t find_slot(const nci_cell_set *set, nci_span cell) {
    uint64_t hash = 0xcbf29ce484222325;
    for (size_t i = 0; i < cell.length; i++)
        hash = (hash ^ (unsigned char)cell.text[i]) * 0x100000001b3;
    size_t slot = (size_t)((hash ^ hash >> 32) % NCI_CELL_SLOTS);
    while (set->cells[slot] && !nci_span_equals(*set->cells[slot], cell))
        slot = (slot + 1) % NCI_CELL_SLOTS;
    return slot;
}

void nci_cell_set_add(nci_cell_set *set, const nci_span *cell) {
    size_t slot = find_slot(set, *cell);
    if (cell->length == 0 || (!set->cells[slot] && set->size == (size_t)NCI_CELL_SLOTS / 4 * 3))
        return;
    set->size += !set->cells[slot];
    set->cells[slot] = cell;
    set->counts[slot] += set->counts[slot] < UINT16_MAX;
}

void nci_cell_set_add_column(nci_cell_set *set, const nci_record *rows, size_t count,
                             size_t column) {
    for (size_t i = 0; i < count; i++)
        if (column < rows[i].count)
            nci_cell_set_add(set, &rows[i].cells[column]);
}

size_t nci_cell_set_count(const nci_cell_set *set, nci_span cell) {
    return set->counts[find_slot(set, cell)];
}

size_t nci_count_distinct(const nci_record *rows, size_t count, size_t column) {
    nci_cell_set set = {0};
    nci_cell_set_add_column(&set, rows, count, column);
    return set.size;
}

size_t nci_count_shared(const nci_record *rows, size_t count, size_t column, size_t other) {
    nci_cell_set set = {0};
    size_t shared = 0;
    nci_cell_set_add_column(&set, rows, count, other);
    for (size_t i = 0; i < count; i++)
        shared += nci_cell_set_count(&set, nci_record_cell(&rows[i], column)) > 0;
    return shared;
}

size_t nci_count_in_column(const nci_record *rows, size_t count, size_t column,
                           bool (*is)(nci_span)) {
    size_t passed = 0;
    for (size_t i = 0; i < count; i++)
        passed += is(nci_record_cell(&rows[i], column));
    return passed;
}
