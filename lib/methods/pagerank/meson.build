lib_sources += files(
  'answer.c', 'batch.c', 'block.c', 'cluster.c', 'extrapolation.c', 'job.c', 'options.c',
  'order.c', 'pagerank.c', 'power.c', 'query.c', 'refine.c', 'report.c',
  'selection.c', 'sweep.c', 'transition.c', 'walks.c', 'weighted.c',
)
jobs += ['pagerank']
option_tables += ['pagerank']
