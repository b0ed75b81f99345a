lib_sources += files('alias.c', 'crawled.c', 'interleaved.c', 'visits.c', 'walker.c')
option_tables += ['walker']

lib_sources += files('job.c')
jobs += ['walk']
