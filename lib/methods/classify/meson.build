lib_sources += files(
  'arcs.c', 'classifier.c', 'cluster.c', 'consensus.c', 'cover.c', 'evaluate.c',
  'model_selection.c', 'modularity.c', 'prediction.c', 'propagation.c', 'push.c', 'results.c',
  'run.c', 'suggest.c', 'top_classes.c', 'training.c',
)
option_tables += ['classifier', 'suggest']

lib_sources += files('job.c', 'labelling.c')
jobs += ['classify', 'suggest']
