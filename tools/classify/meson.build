tool_sources += files('classify.c', 'suggest.c', 'labelling.c', 'priors.c', 'report.c')
commands += ['classify', 'suggest']
