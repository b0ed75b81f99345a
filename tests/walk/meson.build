unit_tests += ['walk/test_laws', 'walk/test_walker']
command_tests += ['tools/test_walk']
