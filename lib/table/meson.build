lib_sources += files('column.c', 'export.c', 'import.c', 'ranking.c', 'result.c')
