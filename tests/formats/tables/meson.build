command_tests += ['formats/tables/test_seeds', 'formats/tables/test_degrees',
                  'formats/tables/test_classes', 'formats/tables/test_queries',
                  'formats/tables/test_edge_values']
