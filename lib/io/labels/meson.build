lib_sources += files('blocks.c', 'columns.c', 'entries.c', 'labels.c', 'nodes.c', 'sizes.c',
                     'write.c', 'feature_table.c', 'features.c')
option_tables += ['labels']
