lib_sources += files(
  'arcs.c', 'assessment.c', 'calibration.c', 'classifier.c', 'cluster.c', 'consensus.c', 'cover.c',
  'evaluate.c', 'folds.c', 'job.c', 'labelling.c', 'learning.c', 'model_selection.c',
  'modularity.c', 'new_node.c', 'prediction.c', 'probabilities.c', 'propagation.c', 'push.c',
  'results.c', 'run.c', 'solve.c', 'suggest.c', 'top_classes.c', 'training.c', 'validation.c',
  'learned/block_model.c', 'learned/design.c', 'learned/embedding.c', 'learned/model.c',
  'learned/neighbors.c', 'learned/regressions.c', 'learned/scaling.c', 'learned/stacking.c',
)
jobs += ['classify', 'suggest']
option_tables += ['classifier', 'suggest']
