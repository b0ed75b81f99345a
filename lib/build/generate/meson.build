lib_sources += files('generate.c', 'parameters.c', 'model.c', 'preferential.c', 'configuration.c',
                     'planted.c', 'clustered.c', 'small_world.c')
option_tables += 'generate'
