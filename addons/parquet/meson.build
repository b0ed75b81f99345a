# The library only starts a program, so it needs nothing and is always built: the command has it
# linked in, and in the Python package the program is pyarrow.
wire_sources = files('wire.c')
child_sources = files('child.c')

arrow = dependency('', required: false)
arrow_folder = ''
parquet_feature = get_option('parquet').require(have_cpp, error_message: 'it needs C++')
arrow_prefix = meson.project_source_root() / get_option('parquet_prefix')
if parquet_feature.allowed() and not meson.is_cross_build() and fs.is_dir(arrow_prefix / 'include/parquet')
  # Not through pkg-config, since such a prefix has its own zlib and curl too. It also has its own
  # libstdc++, which may be newer than the one that the linker looks at.
  arrow_folder = arrow_prefix / 'lib'
  arrow = declare_dependency(
    compile_args: ['-isystem', arrow_prefix / 'include'],
    link_args: [arrow_folder / 'libparquet.so', arrow_folder / 'libarrow.so',
                '-Wl,--allow-shlib-undefined'],
  )
else
  arrow = dependency('parquet', version: '>= 22', required: parquet_feature, method: 'pkg-config',
                     include_type: 'system')
endif
have += {'parquet': arrow.found()}

parquet_arguments = '-DNCI_PARQUET_PROGRAM="@0@"'.format(
  get_option('prefix') / get_option('bindir') / 'netcentral-parquet')
parquet_script = meson.current_source_dir() / 'netcentral-parquet.map'
libnetcentral_parquet = both_libraries('netcentral-parquet',
  child_sources, wire_sources, shared_base_sources, os_sources,
  c_args: parquet_arguments,
  include_directories: addon_headers,
  dependencies: [netcentral_dep, threads, libm],
  gnu_symbol_visibility: 'hidden',
  link_args: cc.get_supported_link_arguments('-Wl,--version-script=' + parquet_script),
  link_depends: parquet_script,
  version: abi_version + '.0.0',
  install: have['parquet'],
)

parquet_client_dep = declare_dependency(
  link_with: libnetcentral_parquet.get_static_lib(),
  include_directories: addon_headers,
)

if have['parquet']
  meson.override_dependency('netcentral-parquet',
    declare_dependency(link_with: libnetcentral_parquet, dependencies: netcentral_dep),
  )
  pkgconfig.generate(libnetcentral_parquet,
    description: 'Parquet and Arrow IPC files, for netcentral',
    requires: 'netcentral',
  )
endif
parquet_program_sources = files('program.cpp') + wire_sources
