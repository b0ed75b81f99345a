lib_sources += files(
  'batch.c', 'cluster.c', 'extrapolation.c', 'options.c', 'order.c', 'pagerank.c', 'power.c',
  'query.c', 'report.c', 'sweep.c', 'transition.c', 'walks.c',
)
option_tables += ['pagerank']

lib_sources += files('job.c')
jobs += ['pagerank']
