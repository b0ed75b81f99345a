lib_sources += files('collect.c', 'part.c', 'read.c', 'talk.c')
