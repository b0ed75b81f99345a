lib_sources += files('addon_options.c', 'feature_graph.c', 'info_job.c', 'inputs.c', 'knn_job.c',
                     'registry.c', 'run.c', 'update_job.c')
jobs += ['knn', 'info', 'update']
option_tables += ['features', 'http', 'sql']
