unit_tests += ['io/write/test_output', 'io/write/test_save', 'io/write/test_annotate']
command_tests += 'io/write/test_convert'
