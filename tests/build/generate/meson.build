unit_tests += 'build/generate/test_models'
command_tests += 'build/generate/test_generate'
