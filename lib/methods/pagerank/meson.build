lib_sources += files(
  'batch.c', 'cluster.c', 'order.c', 'pagerank.c', 'power.c', 'query.c', 'walks.c',
)
option_tables += ['pagerank']
