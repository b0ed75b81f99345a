lib_sources += files('alias.c', 'crawled.c', 'interleaved.c', 'visits.c', 'walker.c')
option_tables += ['walker']
