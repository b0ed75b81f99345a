lib_sources += files(
  'arcs.c', 'classifier.c', 'cluster.c', 'consensus.c', 'cover.c', 'evaluate.c', 'job.c',
  'labelling.c', 'model_selection.c', 'modularity.c', 'prediction.c', 'propagation.c', 'push.c',
  'results.c', 'run.c', 'suggest.c', 'top_classes.c', 'training.c',
)
jobs += ['classify', 'suggest']
option_tables += ['classifier', 'suggest']
