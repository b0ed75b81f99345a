lib_sources += files(
  'draws.c', 'estimate.c', 'frame.c', 'hubs.c', 'job.c', 'pilot.c', 'plan_job.c', 'profile_exact.c',
  'profile_sampled.c', 'regression.c', 'sample.c', 'size.c', 'survey.c', 'walks.c', 'weights.c',
)
jobs += ['estimate', 'tail', 'plan']
option_tables += ['estimate', 'cost']
