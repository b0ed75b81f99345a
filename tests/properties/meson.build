unit_tests += ['properties/test_properties', 'properties/test_closed_forms', 'properties/test_known_answers']
unit_tests += 'properties/test_snapshots'
command_tests += 'properties/test_known_commands'
