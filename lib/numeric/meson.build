lib_sources += files(
  'kernels_avx2.c', 'kernels_avx512.c', 'kernels_portable.c', 'laws.c', 'panel.c', 'push.c',
  'solver.c', 'system.c', 'distributed/collect.c', 'distributed/collectives.c',
  'distributed/part.c', 'distributed/read.c',
)
