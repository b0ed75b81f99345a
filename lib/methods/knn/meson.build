lib_sources += files(
  'descent.c', 'distance.c', 'exact.c', 'knn.c', 'nearest.c', 'pca_bound.c', 'points.c', 'recall.c',
  'tree.c',
)
option_tables += ['knn']
