lib_sources += files(
  'adjlist.c', 'chunk.c', 'columns.c', 'ends.c', 'matrix.c', 'preamble.c', 'read.c', 'write.c',
  'write_lines.c',
)
