lib_sources += files(
  'context.c', 'histogram.c', 'idmap.c', 'memory.c', 'number.c', 'option_table.c', 'options.c',
  'parallel.c', 'texts.c', 'thread_pool.c',
)
