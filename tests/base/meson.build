unit_tests += ['base/test_containers', 'base/test_context', 'base/test_options']
