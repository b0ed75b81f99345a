/* Arrow batches and streams into tables. */
#include "table/import.h"

#include "base/memory.h"
#include "table/import_column.h"

static size_t count_columns(const struct ArrowSchema *schema) {
    return nci_arrow_is_struct(schema) ? (size_t)NCI_MAX(schema->n_children, 0) : 1;
}

static void release_lender(void *lender) {
    struct ArrowArray *batch = lender;
    batch->release(batch);
    nci_free(batch);
}

static netcentral_status fill(netcentral_context *ctx, const nci_importer *importer,
                              nci_batches *batches, netcentral_result *table) {
    bool borrows = false;
    if (!table)
        return NETCENTRAL_ERROR_MEMORY;
    size_t count = importer->chosen ? importer->chosen_count : count_columns(&importer->schema);
    batches->rows_before = importer->rows;
    for (size_t i = 0; i < count; i++)
        NCI_TRY(nci_arrow_add_column(ctx, &importer->schema,
                                     importer->chosen ? importer->chosen[i] : i, importer->lenient,
                                     batches, table, &borrows));
    if (borrows) {
        table->lender = batches->items;
        table->release = release_lender;
        *batches = (nci_batches){0};
    }
    return NETCENTRAL_OK;
}

static netcentral_status make_table(netcentral_context *ctx, const nci_importer *importer,
                                    nci_batches *batches, netcentral_result **result) {
    const struct ArrowSchema *schema = &importer->schema;
    size_t rows = 0;
    for (size_t i = 0; i < batches->count; i++) {
        const struct ArrowArray *batch = &batches->items[i];
        if (!nci_arrow_is_sound(batch, nci_arrow_is_struct(schema), 0) ||
            (uint64_t)batch->length > SIZE_MAX - rows ||
            (nci_arrow_is_struct(schema) &&
             (batch->n_children != schema->n_children || (batch->n_children && !batch->children))))
            return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "an Arrow batch does not fit its schema");
        rows += (size_t)batch->length;
    }
    netcentral_result *table = nci_result_new(ctx, rows);
    return nci_result_finish_if(fill(ctx, importer, batches, table), table, result);
}

/* Moves a batch to the list. An empty one, which need have no buffers, is released instead. */
static netcentral_status take_batch(netcentral_context *ctx, struct ArrowArray *batch,
                                    nci_batches *batches) {
    netcentral_status status =
        NCI_RESERVE(ctx, batches->items, batches->capacity, batches->count + 1);
    if (status == NETCENTRAL_OK && batch->length != 0)
        batches->items[batches->count++] = *batch;
    else
        batch->release(batch);
    batch->release = NULL;
    return status;
}

static void free_batches(nci_batches *batches) {
    for (size_t i = 0; i < batches->count; i++)
        batches->items[i].release(&batches->items[i]);
    nci_free(batches->items);
}

static netcentral_status check_stream(netcentral_context *ctx, struct ArrowArrayStream *stream,
                                      int code) {
    if (code == 0)
        return NETCENTRAL_OK;
    const char *cause = stream->get_last_error(stream);
    return nci_fail(ctx, NETCENTRAL_ERROR_BACKEND, "the Arrow stream failed with error %d%s%s",
                    code, cause ? ": " : "", cause ? cause : "");
}

static netcentral_status read_schema(netcentral_context *ctx, nci_importer *importer) {
    struct ArrowArrayStream *stream = importer->stream;
    NCI_TRY(check_stream(ctx, stream, stream->get_schema(stream, &importer->schema)));
    /* A type is refused before the producer has computed any rows. */
    for (size_t i = 0; i < count_columns(&importer->schema); i++)
        NCI_TRY(nci_arrow_check_type(ctx, &importer->schema, i, importer->lenient));
    return NETCENTRAL_OK;
}

static netcentral_status read_batches(netcentral_context *ctx, nci_importer *importer, size_t least,
                                      nci_batches *batches) {
    struct ArrowArrayStream *stream = importer->stream;
    if (!importer->schema.release)
        NCI_TRY(read_schema(ctx, importer));
    for (size_t rows = 0; rows < least && !importer->ended;) {
        struct ArrowArray batch = {0};
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        NCI_TRY(check_stream(ctx, stream, stream->get_next(stream, &batch)));
        importer->ended = !batch.release;
        rows += (size_t)batch.length;
        if (batch.release)
            NCI_TRY(take_batch(ctx, &batch, batches));
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_importer_next(netcentral_context *ctx, nci_importer *importer, size_t least,
                                    netcentral_result **table) {
    nci_batches batches = {0};
    *table = NULL;
    netcentral_status status = read_batches(ctx, importer, least, &batches);
    if (status == NETCENTRAL_OK)
        status = make_table(ctx, importer, &batches, table);
    free_batches(&batches);
    importer->rows += *table ? (*table)->rows : 0;
    return status;
}

void nci_importer_close(nci_importer *importer) {
    if (importer->schema.release)
        importer->schema.release(&importer->schema);
    importer->stream->release(importer->stream);
}

netcentral_status netcentral_result_import(netcentral_context *ctx, struct ArrowArrayStream *stream,
                                           netcentral_result **result) {
    NCI_CLEAR(result);
    if (stream && stream->release && !(ctx && result))
        stream->release(stream);
    NCI_REQUIRE(ctx, result && stream && stream->release);
    nci_importer importer = {.stream = stream};
    netcentral_status status = nci_importer_next(ctx, &importer, SIZE_MAX, result);
    nci_importer_close(&importer);
    return status;
}

netcentral_status netcentral_result_import_array(netcentral_context *ctx,
                                                 const struct ArrowSchema *schema,
                                                 struct ArrowArray *array,
                                                 netcentral_result **result) {
    NCI_CLEAR(result);
    if (array && array->release && !(ctx && result && schema && schema->release))
        array->release(array);
    NCI_REQUIRE(ctx, result && schema && schema->release && array && array->release);
    nci_batches batches = {0};
    NCI_TRY(take_batch(ctx, array, &batches));
    netcentral_status status =
        make_table(ctx, &(nci_importer){.schema = *schema}, &batches, result);
    free_batches(&batches);
    return status;
}
