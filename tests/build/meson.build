unit_tests += ['build/test_knn', 'build/test_project']
command_tests += ['build/test_knn_command', 'build/test_project_command']
