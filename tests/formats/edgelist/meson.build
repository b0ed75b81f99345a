unit_tests += ['formats/edgelist/test_meaning', 'formats/edgelist/test_stream']
command_tests += 'formats/edgelist/test_reading'
