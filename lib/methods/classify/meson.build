lib_sources += files(
  'answers.c', 'arcs.c', 'classifier.c', 'cluster.c', 'consensus.c', 'cover.c', 'evaluate.c',
  'local.c', 'model_selection.c', 'modularity.c', 'prediction.c', 'run.c', 'seeds.c', 'spread.c',
  'suggest.c', 'top_classes.c',
)
option_tables += ['classifier', 'suggest']
