command_tests += ['formats/tables/test_seeds', 'formats/tables/test_degrees',
                  'formats/tables/test_classes']
