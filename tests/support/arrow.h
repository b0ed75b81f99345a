/* An Arrow producer that allocates nothing, and counts what is not yet released. */
#ifndef TESTS_SUPPORT_ARROW_H
#define TESTS_SUPPORT_ARROW_H

#include "support/support.h"

enum { MOST_ARROW_COLUMNS = 4 };

typedef struct arrow_column {
    const char *name, *format;
    const void *buffers[4]; /* validity, then values, or offsets and bytes, or views and theirs */
} arrow_column;

/* Every batch has the same rows. Tests may change the structs once arrow_stream has set them. */
typedef struct arrow_source {
    int64_t rows;
    arrow_column columns[MOST_ARROW_COLUMNS];
    int batches;     /* 0 means 1 */
    bool breaks_off; /* it fails in place of ending */

    int given, unreleased;
    struct ArrowArrayStream stream;
    struct ArrowSchema schema, fields[MOST_ARROW_COLUMNS], *field_pointers[MOST_ARROW_COLUMNS];
    struct ArrowArray batch, arrays[MOST_ARROW_COLUMNS], *array_pointers[MOST_ARROW_COLUMNS];
} arrow_source;

/* Each starts the source again. It must outlive the tables that are made from it. */
struct ArrowArrayStream *arrow_stream(arrow_source *source);
struct ArrowArray *arrow_batch(arrow_source *source);

#endif
