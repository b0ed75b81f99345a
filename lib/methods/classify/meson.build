lib_sources += files(
  'answers.c', 'arcs.c', 'classifier.c', 'cluster.c', 'cluster_far.c', 'cluster_solve.c',
  'consensus.c', 'cover.c', 'evaluate.c', 'local.c', 'model_selection.c', 'modularity.c',
  'prediction.c', 'run.c', 'seeds.c', 'spread.c', 'suggest.c', 'top_classes.c', 'underflow.c',
)
option_tables += ['classifier', 'suggest']
