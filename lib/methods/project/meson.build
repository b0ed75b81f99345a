lib_sources += files(
  'job.c', 'overlap.c', 'project.c', 'size.c',
)
jobs += ['project']
option_tables += ['project']
