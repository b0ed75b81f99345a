unit_tests += ['solve/test_solver']
