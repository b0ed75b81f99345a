lib_sources += files(
  'alias.c', 'crawled.c', 'interleaved.c', 'job.c', 'visits.c', 'walker.c',
)
jobs += ['walk']
option_tables += ['walker']
