tool_sources += files('derive.c')
commands += ['knn', 'project']
