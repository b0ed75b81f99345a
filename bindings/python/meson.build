python = import('python').find_installation(pure: false)

# The libraries and the command are linked once more, to lie inside the package. Their names keep
# them apart from an installed libnetcentral in the same process.
bundled = {
  'install': true,
  'install_dir': python.get_install_dir() / 'netcentral',
  'install_rpath': '$ORIGIN',
  'install_tag': 'python-runtime',
}

core = shared_library('netcentral-bundled',
  objects: libnetcentral.get_shared_lib().extract_all_objects(recursive: true),
  dependencies: lib_dependencies,
  kwargs: bundled,
)

addons = []
if netcentral_http_dep.found()
  addons += shared_library('netcentral-http-bundled',
    objects: libnetcentral_http.get_shared_lib().extract_all_objects(recursive: true),
    link_with: core,
    dependencies: [curl, jansson, libm],
    kwargs: bundled,
  )
endif
if netcentral_sql_dep.found()
  addons += shared_library('netcentral-sql-bundled',
    objects: libnetcentral_sql.get_shared_lib().extract_all_objects(recursive: true),
    link_with: core,
    dependencies: [sql_drivers['sqlite'], sql_drivers['postgresql'], libm],
    kwargs: bundled,
  )
endif

tool = executable('netcentral-bundled',
  objects: [netcentral_tool.extract_all_objects(recursive: true),
            libnetcentral_parquet.extract_objects(child_sources, wire_sources, shared_base_sources)],
  link_with: [core, addons],
  dependencies: [libm, os_dep],
  kwargs: bundled,
)

stable_abi = {}
if meson.version().version_compare('>= 1.3')
  stable_abi = {'limited_api': '3.11'}
endif
native = python.extension_module('_native',
  'native/arrow.c', 'native/backends.c', 'native/columnar.c', 'native/interrupt.c',
  'native/module.c', 'native/texts.c', wire_sources,
  include_directories: [public_headers, include_directories('../../addons')],
  link_with: core,
  dependencies: python.dependency(),
  install: true,
  install_rpath: '$ORIGIN',
  install_tag: 'python-runtime',
  subdir: 'netcentral',
  kwargs: stable_abi,
)

install_subdir('netcentral',
  install_dir: python.get_install_dir(),
  install_tag: 'python-runtime',
  exclude_directories: ['__pycache__'],
)

alias_target('python-package', native, tool)
