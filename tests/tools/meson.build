command_tests += ['tools/test_usage', 'tools/test_output', 'tools/test_terminal', 'tools/test_keys']
