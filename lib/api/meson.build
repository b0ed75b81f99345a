lib_sources += files('addon_options.c', 'registry.c', 'feature_graph.c')
option_tables += ['features', 'http', 'sql']

lib_sources += files('info_job.c', 'inputs.c', 'run.c')
jobs += ['knn', 'info']
