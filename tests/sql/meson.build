if sql_drivers['sqlite'].found()
  command_tests += ['sql/test_databases', 'sql/test_sqlite']
endif
