lib_sources += files('context.c', 'crew.c', 'histogram.c', 'idmap.c', 'memory.c', 'number.c', 'options.c',
                     'option_table.c', 'parallel.c', 'ranking.c', 'result.c', 'texts.c')
