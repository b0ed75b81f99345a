netcentral_sql_dep = dependency('', required: false)
sql_drivers = {
  'sqlite': dependency('sqlite3', version: '>= 3.37', required: get_option('sqlite')),
  'postgresql': dependency('libpq', version: '>= 12', required: get_option('postgresql')),
}

sql_sources = files('lookup.c', 'names.c', 'open.c', 'random.c', 'reader.c', 'scan.c', 'select.c',
                    'statement.c')
driver_sources = {
  'sqlite': files('sqlite.c', 'sqlite_keys.c'),
  'postgresql': files('postgresql.c', 'postgresql_connect.c', 'postgresql_keys.c'),
}
sql_dependencies = [netcentral_dep, threads]
sql_arguments = []
foreach name, library : sql_drivers
  if library.found()
    sql_sources += driver_sources[name]
    sql_dependencies += library
    sql_arguments += '-DNCI_WITH_' + name.to_upper()
  endif
endforeach
if sql_arguments.length() == 0
  subdir_done()
endif

sql_script = meson.current_source_dir() / 'netcentral-sql.map'
libnetcentral_sql = both_libraries('netcentral-sql', sql_sources, addon_sources,
  c_args: sql_arguments,
  include_directories: addon_headers,
  dependencies: sql_dependencies,
  gnu_symbol_visibility: 'hidden',
  link_args: cc.get_supported_link_arguments('-Wl,--version-script=' + sql_script),
  link_depends: sql_script,
  version: abi_version + '.0.0',
  install: true,
)

netcentral_sql_dep = declare_dependency(link_with: libnetcentral_sql, dependencies: netcentral_dep)
meson.override_dependency('netcentral-sql', netcentral_sql_dep)
pkgconfig.generate(libnetcentral_sql,
  description: 'Graphs in SQLite and PostgreSQL databases, for netcentral',
  requires: 'netcentral',
)
