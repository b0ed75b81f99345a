lib_sources += files(
  'betweenness.c', 'component.c', 'edge_removal.c', 'elimination.c', 'flow.c', 'job.c', 'potential_differences.c',
  'sketch.c', 'vulnerability.c',
)
jobs += ['betweenness', 'vulnerability']
option_tables += ['betweenness', 'vulnerability']
