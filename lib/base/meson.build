# These know no context's layout, so the add-ons compile them in too.
shared_base_sources = files('number.c', 'status.c')
lib_sources += shared_base_sources + files(
  'context.c', 'context_new.c', 'histogram.c', 'idmap.c', 'lookalike.c', 'memory.c',
  'option_table.c', 'options.c', 'parallel.c', 'texts.c', 'thread_pool.c',
)
