#include "formats/edgelist/chooser.h"

#include <stdio.h>

bool nci_column_is_taken(const nci_chooser *c, size_t column) {
    const nci_columns *chosen = c->columns;
    return column == chosen->source || column == chosen->target || column == chosen->weight ||
           column == chosen->type || column == chosen->relation;
}

/* An "id" beside two more columns numbers the edges. */
size_t nci_free_column(const nci_chooser *c, size_t first) {
    for (size_t column = first; column < c->width; column++) {
        nci_span heading = nci_record_cell(c->header, column);
        bool edge_id =
            c->width > 2 && nci_span_is(heading, "id|~id|:id|edge_id|edge id|edgeid|index");
        if (!nci_column_is_taken(c, column) && !nci_records_is_filler(c->records, column) &&
            !edge_id)
            return column;
    }
    return NCI_NO_COLUMN;
}

size_t nci_find_free_column(const nci_chooser *c, const char *names) {
    size_t column = nci_records_find(c->records, names);
    return nci_column_is_taken(c, column) ? NCI_NO_COLUMN : column;
}

bool nci_every_row(const nci_chooser *c, size_t column, bool (*is)(nci_span)) {
    for (size_t i = 0; i < c->count; i++)
        if (!is(nci_record_cell(&c->rows[i], column)))
            return false;
    return c->count > 0;
}

const char *nci_column_name(const nci_chooser *c, size_t column, char name[NCI_COLUMN_NAME_SIZE]) {
    nci_span heading = nci_record_cell(c->header, column);
    if (heading.length > 0)
        snprintf(name, NCI_COLUMN_NAME_SIZE, "column \"%.*s\"", NCI_SHOW(heading));
    else
        snprintf(name, NCI_COLUMN_NAME_SIZE, "column %zu", column + 1);
    return name;
}
