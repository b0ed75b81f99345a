if netcentral_sql_dep.found()
  command_helpers += executable('session', 'session.c', dependencies: netcentral_sql_dep)
endif
if sql_drivers['sqlite'].found()
  command_tests += ['addons/sql/test_databases', 'addons/sql/test_handles', 'addons/sql/test_identity',
                    'addons/sql/test_sqlite']
endif
