# Compiled into each add-on library.
addon_sources = files('common/addon.c', 'common/name_table.c') + os_sources + shared_base_sources
addon_headers = [include_directories('.'), private_headers]

subdir('http')
subdir('sql')
subdir('parquet')
subdir('mpi') # tools/ builds it, since it shares the command's frame

libraries = [libnetcentral]
libraries += netcentral_http_dep.found() ? libnetcentral_http : []
libraries += netcentral_sql_dep.found() ? libnetcentral_sql : []
libraries += have['parquet'] ? libnetcentral_parquet : []
installed_targets = []
foreach both : libraries
  installed_targets += [both.get_shared_lib(), both.get_static_lib()]
endforeach
