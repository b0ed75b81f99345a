lib_sources += files(
  'clustered.c', 'configuration.c', 'generate.c', 'model.c', 'parameters.c', 'planted.c',
  'preferential.c', 'small_world.c',
)
option_tables += ['generate']

lib_sources += files('job.c')
jobs += ['generate']
