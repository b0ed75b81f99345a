unit_tests += 'numeric/test_solver'
