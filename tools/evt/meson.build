tool_sources += files('estimate.c', 'inquiry.c', 'plan.c', 'tail.c')
commands += ['estimate', 'tail', 'plan']
