lib_sources += files(
  'draws.c', 'estimate.c', 'frame.c', 'hubs.c', 'pilot.c', 'profile_exact.c', 'profile_sampled.c',
  'regression.c', 'sample.c', 'size.c', 'survey.c', 'walks.c', 'weights.c',
)
option_tables += ['estimate', 'cost']

lib_sources += files('job.c', 'plan_job.c')
jobs += ['estimate', 'tail', 'plan']
