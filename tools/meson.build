frame_sources = files('arguments.c', 'cells.c', 'columnar.c', 'conflicts.c', 'ending.c',
                      'evaluation.c', 'flags.c', 'help.c', 'job.c', 'output.c', 'paths.c',
                      'settings.c', 'table.c', 'terminal.c')
tool_sources = frame_sources + files('convert.c', 'main.c', 'open.c')
tool_dependencies = [netcentral_dep, netcentral_http_dep, netcentral_sql_dep, parquet_client_dep,
                     os_dep, libm]

tool_config = configuration_data()
tool_config.set10('CLI_HAVE_HTTP', netcentral_http_dep.found())
tool_config.set10('CLI_HAVE_SQL', netcentral_sql_dep.found())
tool_config.set10('CLI_HAVE_PARQUET', have['parquet'])
configure_file(output: 'tool_config.h', configuration: tool_config)

# The commands look for it beside themselves.
parquet_program = []
if have['parquet']
  parquet_program = executable('netcentral-parquet', parquet_program_sources,
    include_directories: public_headers,
    dependencies: arrow,
    override_options: ['cpp_std=c++20', 'optimization=1'],
    build_rpath: arrow_folder,
    install_rpath: arrow_folder,
    install: true,
  )
  installed_targets += parquet_program
endif

netcentral_tool = executable('netcentral', tool_sources,
  dependencies: tool_dependencies,
  link_depends: parquet_program,
  install: true,
  # Outside /usr the loader would find the libraries only after ldconfig, or never.
  install_rpath: get_option('prefix') == '/usr' ? '' : get_option('prefix') / get_option('libdir'),
)
installed_targets += netcentral_tool

have_mpi = petsc.found() and mpi.found()
if have_mpi
  mpi_tool = executable('netcentral-mpi', mpi_sources, frame_sources,
    dependencies: [netcentral_dep, parquet_client_dep, os_dep, libm, petsc, mpi],
    link_depends: parquet_program,
    install: true,
    install_rpath: get_option('prefix') == '/usr' ? '' : get_option('prefix') / get_option('libdir'),
  )
  installed_targets += mpi_tool
endif

if get_option('manual') and meson.can_run_host_binaries()
  python = find_program('python3')
  foreach kind, place : {
    'man': ['netcentral.1', get_option('mandir') / 'man1'],
    'bash': ['netcentral.bash', get_option('datadir') / 'bash-completion' / 'completions'],
  }
    installed_targets += custom_target(
      output: place[0],
      command: [python, files('../scripts/manual.py'), kind, netcentral_tool],
      capture: true,
      install: true,
      install_dir: place[1],
    )
  endforeach
endif
