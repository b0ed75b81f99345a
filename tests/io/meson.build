unit_tests += ['io/test_text', 'io/test_dialects', 'io/test_large', 'io/test_nodes']
command_tests += 'io/test_files'
if have['zlib']
  command_tests += 'io/test_shared_data'
endif
