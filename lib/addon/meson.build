lib_sources += files('tables.c')
option_tables += ['http', 'sql']

# Compiled into each add-on library.
addon_sources = files('addon.c', 'roster.c')
addon_headers = include_directories('.')
