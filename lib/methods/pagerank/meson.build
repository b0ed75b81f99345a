lib_sources += files(
  'batch.c', 'cluster.c', 'options.c', 'order.c', 'pagerank.c', 'power.c', 'query.c', 'report.c',
  'walks.c',
)
option_tables += ['pagerank']
