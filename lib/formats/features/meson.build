lib_sources += files(
  'arrays.c', 'column_roles.c', 'loader.c', 'numpy.c', 'read.c', 'schema.c', 'table.c',
)
