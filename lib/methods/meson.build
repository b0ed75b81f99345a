lib_sources += files('job.c')

# Help and the reference list the jobs in this order.
foreach method : ['degree', 'walk', 'tail', 'survey', 'pagerank', 'community', 'betweenness',
                  'classify', 'knn', 'project', 'subgraph', 'generate']
  subdir(method)
endforeach
