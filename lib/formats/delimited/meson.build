lib_sources += files(
  'cursor.c', 'decimal.c', 'delimiter.c', 'header.c', 'layout.c', 'own_header.c', 'records.c',
)
