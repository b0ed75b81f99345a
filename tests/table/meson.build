unit_tests += ['table/test_result', 'table/test_arrow', 'table/test_lists']
