unit_tests += 'api/test_run'
command_tests += 'api/test_descriptors'
