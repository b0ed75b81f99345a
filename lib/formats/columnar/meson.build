lib_sources += files('open.c', 'read.c', 'table.c', 'write.c')
