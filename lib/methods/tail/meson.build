lib_sources += files('bootstrap.c', 'curve.c', 'forecast.c', 'model.c', 'plan.c', 'tail.c')
option_tables += ['tail', 'model', 'plan']
