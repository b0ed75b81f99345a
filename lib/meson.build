config = configuration_data()
config.set_quoted('NCI_VERSION', meson.project_version())

lib_dependencies = [libm, threads]
have = {}
foreach feature, package : {'zlib': 'zlib', 'zstd': 'libzstd', 'expat': 'expat',
                            'archive': 'libarchive', 'utf8proc': 'libutf8proc'}
  library = dependency(package, required: get_option(feature))
  config.set10('NCI_HAVE_' + feature.to_upper(), library.found())
  have += {feature: library.found()}
  if feature == 'archive' and library.found()
    # It is loaded at run time, so the pkg-config file must not name it.
    lib_dependencies += [
      declare_dependency(compile_args: '-I' + library.get_variable(pkgconfig: 'includedir')),
      dependency('dl'),
    ]
  else
    lib_dependencies += library
  endif
endforeach

# Each folder adds its sources, and the names of its jobs and option tables.
lib_sources = []
jobs = []
option_tables = []
foreach layer : ['os', 'base', 'table', 'graph', 'storage', 'formats', 'numeric', 'methods', 'api']
  subdir(layer)
endforeach

config.set('NCI_JOBS(X)', 'X(' + ') X('.join(jobs) + ')')
config.set('NCI_OPTION_TABLES(X)', 'X(' + ') X('.join(option_tables) + ')')
configure_file(output: 'config.h', configuration: config)
private_headers = include_directories('.')

# For the command, which links lib/os and no other private code.
os_dep = declare_dependency(
  link_with: static_library('os', os_sources, include_directories: private_headers),
  include_directories: private_headers,
  dependencies: threads,
)

version_script = meson.current_source_dir() / 'netcentral.map'
libnetcentral = both_libraries('netcentral', lib_sources,
  include_directories: [public_headers, private_headers],
  dependencies: lib_dependencies,
  gnu_symbol_visibility: 'hidden',
  link_args: cc.get_supported_link_arguments('-Wl,--version-script=' + version_script),
  link_depends: version_script,
  version: abi_version + '.0.0',
  install: true,
)

netcentral_dep = declare_dependency(link_with: libnetcentral, include_directories: public_headers)
netcentral_static_dep = declare_dependency(
  link_with: libnetcentral.get_static_lib(),
  include_directories: public_headers,
)

# A parent project gets the static library with dependency('netcentral', static: true).
meson.override_dependency('netcentral',
  get_option('default_library') == 'static' ? netcentral_static_dep : netcentral_dep,
)

# For tests, which may call what the shared library hides.
netcentral_internal_dep = declare_dependency(
  link_with: libnetcentral.get_static_lib(),
  include_directories: [public_headers, private_headers],
  dependencies: lib_dependencies,
)

pkgconfig.generate(libnetcentral,
  description: 'Important nodes and node classes of huge networks',
)
