lib_sources += files('arrays.c', 'loader.c')
