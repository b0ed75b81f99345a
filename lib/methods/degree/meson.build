lib_sources += files(
  'adaptive.c', 'audit.c', 'confinement.c', 'detection.c', 'exact.c', 'explorer.c', 'hits.c',
  'job.c', 'look_ups.c', 'naming.c', 'prediction.c', 'recall.c', 'recapture.c', 'sampler.c',
  'shares.c', 'sources.c', 'state.c', 'stopping.c', 'top.c', 'track.c', 'two_stage.c', 'uniform.c',
  'walk_search.c',
)
jobs += ['top']
option_tables += ['sampler']
