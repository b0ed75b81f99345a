#include "formats/columnar/columnar.h"

const nci_reader *const nci_columnar_readers[] = {NULL};
