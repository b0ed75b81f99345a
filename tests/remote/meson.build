# Test programs take the add-ons' objects rather than their libraries, so that they have one core.
probe_objects = []
probe_arguments = []
probe_dependencies = [netcentral_internal_dep]

if netcentral_http_dep.found()
  http_objects = libnetcentral_http.extract_objects(http_sources)
  probe_objects += http_objects
  probe_arguments += '-DWITH_HTTP'
  probe_dependencies += [curl, jansson]
endif

if netcentral_sql_dep.found()
  probe_objects += libnetcentral_sql.extract_objects(sql_sources)
  probe_arguments += '-DWITH_SQL'
  probe_dependencies += [sql_drivers['sqlite'], sql_drivers['postgresql']]
endif

if probe_objects.length() > 0
  command_helpers += executable('probe', 'probe.c', addon_sources,
    objects: probe_objects, c_args: probe_arguments, include_directories: addon_headers,
    dependencies: probe_dependencies,
  )
endif
