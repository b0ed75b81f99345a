lib_sources += files(
  'bootstrap.c', 'curve.c', 'degree_sequence.c', 'forecast.c', 'plan.c', 'planner.c', 'tail.c',
)
option_tables += ['tail', 'model', 'plan']
