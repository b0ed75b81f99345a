lib_sources += files(
  'clustered.c', 'configuration.c', 'generate.c', 'job.c', 'model.c', 'parameters.c', 'planted.c',
  'preferential.c', 'small_world.c',
)
jobs += ['generate']
option_tables += ['generate']
