unit_tests += ['io/structured/test_numbered', 'io/structured/test_documents']
command_tests += 'io/structured/test_numpy'
if have['zlib'] and have['expat']
  command_tests += 'io/structured/test_samples'
endif
