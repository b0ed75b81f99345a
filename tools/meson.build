frame_sources = files('arguments.c', 'cells.c', 'conflicts.c', 'ending.c', 'flags.c', 'help.c',
                      'output.c', 'paths.c', 'table.c', 'terminal.c')

# Each folder adds its sources and the names of its commands.
tool_sources = frame_sources + files('main.c', 'open.c')
tool_dependencies = [netcentral_dep, os_dep, libm]
tool_config = configuration_data()
commands = []
foreach folder : ['sample', 'evt', 'rank', 'classify', 'derive', 'files', 'generate', 'remote']
  subdir(folder)
endforeach

listed = ''
foreach command : commands
  listed += 'X(@0@) '.format(command)
endforeach
tool_config.set('CLI_COMMANDS(X)', listed)
configure_file(output: 'tool_config.h', configuration: tool_config)

netcentral_tool = executable('netcentral', tool_sources,
  dependencies: tool_dependencies,
  install: true,
  # Outside /usr the loader would find the libraries only after ldconfig, or never.
  install_rpath: get_option('prefix') == '/usr' ? '' : get_option('prefix') / get_option('libdir'),
)
installed_targets += netcentral_tool

# It has its own main.c and open.c.
subdir('mpi')
have_mpi = petsc.found() and mpi.found()
if have_mpi
  mpi_tool = executable('netcentral-mpi', mpi_sources, frame_sources,
    dependencies: [netcentral_dep, os_dep, libm, petsc, mpi],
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
