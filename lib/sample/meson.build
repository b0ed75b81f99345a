lib_sources += files('adaptive.c', 'evidence.c', 'exact.c', 'explain.c', 'recall.c', 'returns.c',
                     'sampler.c', 'stopping.c', 'top.c', 'track.c', 'twins.c', 'two_stage.c',
                     'uniform.c', 'walk_search.c', 'weights.c')
option_tables += ['sampler']
subdir('survey')
