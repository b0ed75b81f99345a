lib_sources += files(
  'cell_set.c', 'cursor.c', 'decimal.c', 'delimiter.c', 'header.c', 'kept.c', 'layout.c',
  'own_header.c', 'records.c',
)
