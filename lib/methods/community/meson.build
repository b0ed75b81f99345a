lib_sources += files(
  'community.c', 'job.c', 'sweep.c', 'volume.c',
)
jobs += ['community']
option_tables += ['community']
