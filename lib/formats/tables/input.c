#include "formats/tables/input.h"

#include "base/memory.h"

netcentral_status nci_table_input_open(netcentral_context *ctx, nci_table_input *input,
                                       const char *encoding) {
    if (input->path && !input->stream)
        NCI_TRY(nci_stream_open(ctx, input->path, &input->stream));
    if (input->path)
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
    nci_stream_free(input->stream);
    nci_free(input->name);
}
