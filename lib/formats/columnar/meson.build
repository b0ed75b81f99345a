lib_sources += files('read.c')
