tool_sources += files('pagerank.c', 'betweenness.c', 'vulnerability.c')
commands += ['pagerank', 'betweenness', 'vulnerability']
