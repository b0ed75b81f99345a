unit_tests += ['sample/test_top', 'sample/test_adaptive', 'sample/test_walk_search']
if have['zlib']
  data_tests += 'sample/test_real_graphs'
endif
command_tests += ['tools/test_top']

test('sample/test_baselines',
  executable('sample_test_baselines', 'test_baselines.c', '../../bench/top/baselines.c',
    dependencies: support_dep,
  ),
  env: test_environment, suite: 'library', timeout: 600,
)
