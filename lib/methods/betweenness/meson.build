lib_sources += files(
  'betweenness.c', 'component.c', 'elimination.c', 'flow.c', 'potential_differences.c', 'sketch.c',
  'vulnerability.c',
)
option_tables += ['betweenness', 'vulnerability']

lib_sources += files('job.c')
jobs += ['betweenness', 'vulnerability']
