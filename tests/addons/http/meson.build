if not netcentral_http_dep.found()
  subdir_done()
endif

test('addons/http/test_api',
  executable('http_test_api', 'test_api.c', addon_sources,
    objects: http_objects,
    include_directories: addon_headers,
    dependencies: [support_dep, curl, jansson],
  ),
  env: test_environment, suite: 'library',
)
command_helpers += executable('fork_probe', 'fork_probe.c', addon_sources,
  objects: http_objects, include_directories: addon_headers,
  dependencies: [netcentral_internal_dep, curl, jansson],
)
command_tests += ['addons/http/test_services', 'addons/http/test_journal', 'addons/http/test_faults',
                  'addons/http/test_safety', 'addons/http/test_profiles', 'addons/http/test_commands',
                  'addons/http/test_releases', 'addons/http/test_gone', 'addons/http/test_memory', 'addons/http/test_fork']
