unit_tests += ['classify/test_scores', 'classify/test_classifier', 'classify/test_accuracy',
               'classify/test_suggest']
command_tests += ['classify/test_commands']
if get_option('examples')
  command_tests += 'classify/test_debian_sections'
  command_helpers += example_programs
endif
