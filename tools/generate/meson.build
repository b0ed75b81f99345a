tool_sources += files('generate.c')
commands += 'generate'
