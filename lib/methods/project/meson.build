lib_sources += files('overlap.c', 'project.c', 'size.c')
option_tables += ['project']

lib_sources += files('job.c')
jobs += ['project']
