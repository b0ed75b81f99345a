lib_sources += files(
  'job.c', 'subgraph.c',
)
jobs += ['subgraph']
