unit_tests += ['evt/test_tail', 'evt/test_plan', 'evt/test_estimate']
command_tests += ['evt/test_commands']
if netcentral_http_dep.found()
  command_tests += ['evt/test_services']
endif
