executable('speed',
  files('callbacks.c', 'classify.c', 'files.c', 'harness.c', 'knn.c', 'limits.c', 'main.c',
        'open.c', 'pass.c', 'rank.c', 'tail.c', 'walk.c'),
  dependencies: netcentral_internal_dep,
)
