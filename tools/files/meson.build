tool_sources += files('convert.c', 'info.c')
commands += ['convert', 'info']
