executable('recall', 'recall.c', 'access.c', 'baselines.c', 'graphs.c', 'report.c', 'search.c',
  dependencies: [netcentral_dep, libm],
)
