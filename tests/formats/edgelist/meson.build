unit_tests += ['formats/edgelist/test_meaning']
