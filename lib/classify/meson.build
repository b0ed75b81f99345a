lib_sources += files('classifier.c', 'run.c', 'answers.c', 'seeds.c', 'spread.c', 'far.c',
                     'leaders.c', 'verdict.c', 'consensus.c', 'tune.c', 'local.c', 'arcs.c',
                     'suggest.c', 'cover.c', 'evaluate.c', 'modularity.c', 'cluster.c',
                     'cluster_solve.c', 'cluster_far.c')
option_tables += ['classifier', 'suggest']
