lib_sources += files(
  'audit.c', 'backend.c', 'backend_call.c', 'crawl.c', 'crawl_cache.c', 'csr.c', 'csr_adopt.c', 'csr_sort.c',
  'degrees.c', 'export.c', 'filter.c', 'graph.c', 'info.c', 'more_nodes.c', 'names.c', 'reply.c',
  'rows.c', 'versions.c',
)
option_tables += ['info']
