lib_sources += files(
  'adjlist.c', 'adjlist_signs.c', 'chooser.c', 'end_signs.c', 'ends.c', 'first_row.c', 'headings.c',
  'lines.c', 'list.c', 'matrix.c', 'matrix_signs.c', 'ntriples.c', 'other_tables.c', 'preamble.c',
  'read.c', 'roles.c', 'row.c', 'stream.c', 'weights.c', 'write.c', 'write_lines.c',
)
