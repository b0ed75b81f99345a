check = dependency('check', required: get_option('tests'))
pytest = find_program('pytest-3', 'pytest', required: get_option('tests'))
if not check.found() or not pytest.found()
  subdir_done()
endif

test_environment = {
  'NETCENTRAL': netcentral_tool.full_path(),
  'NETCENTRAL_BUILD': meson.project_build_root(),
  'NETCENTRAL_DATA': meson.project_source_root() / '..' / 'shared' / 'data',
  'PYTHONDONTWRITEBYTECODE': '1',
}

support_dep = declare_dependency(
  link_with: static_library('support',
    'support/main.c', 'support/support.c', 'support/graphs.c', 'support/mirror.c',
    'support/digest.c', 'support/arrow.c',
    dependencies: [netcentral_internal_dep, check],
  ),
  include_directories: include_directories('.'),
  dependencies: [netcentral_internal_dep, check],
)

# Each folder adds its tests, by path from here and without extension: Check programs, Check
# programs that need the shared data, and pytest files that run the command.
unit_tests = []
data_tests = []
command_tests = []
command_helpers = [] # programs that those files run
foreach folder : ['os', 'base', 'table', 'graph', 'storage', 'formats', 'numeric', 'methods', 'api',
                  'remote', 'addons/http', 'addons/parquet', 'addons/sql', 'fuzz', 'tools', 'examples',
                  'abi', 'faults', 'properties']
  subdir(folder)
endforeach

foreach name : unit_tests + data_tests
  test(name, executable(name.underscorify(), name + '.c', dependencies: support_dep),
    args: name in data_tests ? ['--needs-data'] : [],
    env: test_environment, suite: 'library', timeout: 600,
  )
endforeach

foreach name : command_tests
  test(name, pytest,
    args: ['-q', '-rs', '-p', 'no:cacheprovider', meson.current_source_dir() / name + '.py'],
    depends: [netcentral_tool, command_helpers], env: test_environment, suite: 'command', timeout: 600,
  )
endforeach
