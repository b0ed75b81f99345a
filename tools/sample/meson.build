tool_sources += files('top.c', 'walk.c')
commands += ['top', 'walk']
