lib_sources += files('addon_options.c', 'catalog.c', 'feature_graph.c')
option_tables += ['features', 'http', 'sql']
