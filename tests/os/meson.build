unit_tests += ['os/test_replace']
