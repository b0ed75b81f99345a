lib_sources += files('overlap.c', 'project.c', 'size.c')
option_tables += ['project']
