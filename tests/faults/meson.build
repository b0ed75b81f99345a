unit_tests += 'faults/test_sharing'
command_tests += ['faults/test_exports', 'faults/test_commands']
if netcentral_http_dep.found()
  command_tests += 'faults/test_journal_disk'
endif

# The wrappers are for a GNU-style linker and the symbols of glibc.
glibc = cc.get_define('__GLIBC__', prefix: '#include <stdio.h>') != ''
if not glibc or not cc.has_link_argument('-Wl,--wrap=malloc')
  subdir_done()
endif

wrapping = []
foreach symbol : ['malloc', 'calloc', 'realloc', 'open64', 'mmap64', 'munmap', 'read', 'pread64',
                  'write', 'pwrite64', 'fsync', 'linkat', 'rename', 'pthread_create',
                  'netcentral_context_poll']
  wrapping += '-Wl,--wrap=' + symbol
endforeach

scenarios = static_library('scenarios',
  'inject.c', 'trial.c', 'holders.c', 'extremes.c', 'scenarios_graph.c', 'scenarios_file.c',
  'scenarios_sample.c', 'scenarios_rank.c', 'scenarios_label.c', 'scenarios_cluster.c',
  'scenarios_table.c', 'scenarios_job.c', 'scenarios_columnar.c', 'scenarios_features.c',
  'scenarios_learned.c', 'scenarios_update.c',
  'scenarios_community.c',
  c_args: ['-Wno-missing-field-initializers',
           '-DSEED_FOLDER="@0@"'.format(meson.project_source_root() / 'tests/fuzz/seeds')],
  dependencies: support_dep,
)

# localedef ends with 1 when it has had to fill in categories.
comma_locale = custom_target('comma', input: ['comma.locale', 'comma.charmap'], output: 'comma',
  command: ['sh', '-c', 'localedef -c --quiet -i "$1" -f "$2" "$3" || [ $? = 1 ]', 'sh',
            '@INPUT@', '@OUTPUT@'],
  build_by_default: true,
)

foreach name : ['test_faults', 'test_arguments', 'test_threads', 'test_locale']
  test('faults/' + name,
    executable(name, name + '.c',
      c_args: '-DLOCALE_FOLDER="@0@"'.format(meson.current_build_dir()),
      link_whole: scenarios, link_args: wrapping, dependencies: support_dep,
    ),
    depends: comma_locale, env: test_environment, suite: 'library', timeout: 600,
  )
endforeach

addon_programs = {}
if netcentral_http_dep.found()
  addon_programs += {'test_http': {
    'sources': ['server.c'],
    'objects': http_objects,
    'dependencies': [curl, jansson],
    'wrapped': ['json_loadb', 'json_loads', 'json_dumps', 'nci_http_transport_receive',
                'curl_global_init', 'curl_global_cleanup'],
  }}
endif
if sql_drivers['sqlite'].found()
  addon_programs += {'test_sql': {
    'sources': [],
    'objects': libnetcentral_sql.extract_objects(sql_sources),
    'dependencies': [sql_drivers['sqlite'], sql_drivers['postgresql']],
    'wrapped': [],
  }}
endif

foreach name, program : addon_programs
  more_wrapping = []
  foreach symbol : ['strdup', 'strndup', 'fopen64', 'ftruncate64', 'fdatasync'] + program['wrapped']
    more_wrapping += '-Wl,--wrap=' + symbol
  endforeach
  test('faults/' + name,
    executable(name, name + '.c', 'addons.c', 'inject_addons.c', program['sources'], addon_sources,
      objects: program['objects'], c_args: '-Wno-missing-field-initializers',
      include_directories: addon_headers, link_whole: scenarios,
      link_args: wrapping + more_wrapping, dependencies: [support_dep, program['dependencies']],
    ),
    env: test_environment, suite: 'library', timeout: 600,
  )
endforeach
