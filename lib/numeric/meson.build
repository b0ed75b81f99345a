lib_sources += files(
  'kernels_avx2.c', 'kernels_avx512.c', 'kernels_portable.c', 'laws.c', 'panel.c', 'push.c',
  'conditional_logit.c', 'logistic.c', 'matrix.c', 'matrix_kernels.c',
  'solver.c', 'system.c', 'underflow.c', 'distributed/collect.c', 'distributed/collectives.c',
  'distributed/components.c', 'distributed/pagerank.c', 'distributed/part.c', 'distributed/read.c',
  'distributed/solve.c',
)
