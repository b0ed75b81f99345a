#include "formats/tables/input.h"

#include "base/memory.h"
#include "formats/columnar/columnar.h"

/* From here on the input is a table under the file's name, and owns both. The reader of features
 * has read the table already. */
static netcentral_status read_columnar(netcentral_context *ctx, nci_table_input *input) {
    const char *name = nci_stream_name(input->stream);
    if (!input->table)
        NCI_TRY(nci_columnar_read_table(ctx, input->stream, false, &input->table));
    if (!(input->origin.name = nci_copy_text(ctx, name, strlen(name))))
        return NETCENTRAL_ERROR_MEMORY;
    nci_stream_free(input->stream);
    input->stream = NULL;
    return NETCENTRAL_OK;
}

netcentral_status nci_table_input_open(netcentral_context *ctx, nci_table_input *input,
                                       const char *encoding) {
    nci_span head;
    input->origin = nci_origin_of(NULL);
    if (!input->path)
        return NETCENTRAL_OK;
    if (!input->stream)
        NCI_TRY(nci_stream_open(ctx, input->path, &input->stream));
    NCI_TRY(nci_stream_peek(ctx, input->stream, NCI_COLUMNAR_HEAD, &head));
    if (input->table || nci_columnar_format(head))
        return read_columnar(ctx, input);
    NCI_TRY(nci_text_open(ctx, input->stream, encoding, &input->text));
    input->origin = nci_origin_of(input->text);
    return NETCENTRAL_OK;
}

netcentral_status nci_table_input_begin(netcentral_context *ctx, nci_table_input *input,
                                        const nci_records_config *config,
                                        const char *header_words) {
    if (input->table)
        return nci_records_from_table(ctx, input->table, input->origin.name, &input->records);
    return nci_records_from_text(ctx, input->text, config, header_words, &input->records);
}

void nci_table_input_close(nci_table_input *input) {
    nci_records_free(input->records);
    nci_text_free(input->text);
    if (input->path && input->table && !input->stream)
        nci_free(input->origin.name);
    if (input->path)
        netcentral_result_free((netcentral_result *)input->table);
    nci_stream_free(input->stream);
    nci_free(input->name);
}
