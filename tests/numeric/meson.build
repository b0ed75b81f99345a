unit_tests += ['numeric/test_solver', 'numeric/test_matrix', 'numeric/test_regression']
