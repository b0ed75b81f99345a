lib_sources += files('ranking.c', 'result.c')
