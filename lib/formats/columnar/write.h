/* Writing Parquet and Arrow IPC files. */
#ifndef NCI_FORMATS_COLUMNAR_WRITE_H
#define NCI_FORMATS_COLUMNAR_WRITE_H

#include "formats/graph/writer.h"

/* NETCENTRAL_PARQUET or one of its kind; 0 for any other format. */
int32_t nci_save_columnar_format(int output_format);

nci_file_writer nci_write_columnar;

/* Borrows the stream. */
netcentral_status nci_write_stream(netcentral_context *ctx, struct ArrowArrayStream *rows,
                                   const nci_save_plan *plan, const char *path);

#endif
