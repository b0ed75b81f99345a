lib_sources += files(
  'knn/descent.c', 'knn/distance.c', 'knn/exact.c', 'knn/knn.c', 'knn/nearest.c', 'knn/points.c',
  'knn/recall.c', 'knn/shadow.c', 'knn/tree.c',
  'project/overlap.c', 'project/project.c', 'project/size.c',
)
option_tables += ['knn', 'project']
