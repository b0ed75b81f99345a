if get_option('examples') and have_cpp
  command_tests += 'examples/test_examples'
  command_helpers += example_programs
endif
