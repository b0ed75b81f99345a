lib_sources += files(
  'adaptive.c', 'exact.c', 'explain.c', 'hits.c', 'job.c', 'marginal_gains.c', 'recall.c',
  'sampler.c', 'state.c', 'stopping.c', 'top.c', 'track.c', 'two_stage.c', 'uniform.c',
  'walk_search.c', 'weights.c',
)
jobs += ['top']
option_tables += ['sampler']
