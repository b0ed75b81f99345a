/* Parquet and Arrow IPC files. */
#ifndef NCI_FORMATS_COLUMNAR_COLUMNAR_H
#define NCI_FORMATS_COLUMNAR_COLUMNAR_H

#include "formats/graph/reader.h"

/* Ends with NULL. */
extern const nci_reader *const nci_columnar_readers[];

#endif
