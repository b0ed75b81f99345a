tool_config.set10('CLI_HAVE_HTTP', netcentral_http_dep.found())
tool_config.set10('CLI_HAVE_SQL', netcentral_sql_dep.found())
tool_dependencies += [netcentral_http_dep, netcentral_sql_dep]
