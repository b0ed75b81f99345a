project('netcentral', 'c',
  version: '1.1.0',
  license: 'MIT',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'cpp_std=c++11', 'warning_level=2', 'buildtype=release',
                    'b_ndebug=if-release'],
)

cc = meson.get_compiler('c')
# Only an example, a test and netcentral-parquet are C++.
have_cpp = not meson.is_subproject() and add_languages('cpp', required: false, native: false)
fs = import('fs')
pkgconfig = import('pkgconfig')
abi_version = '1'

# Fused multiply-adds would make results depend on the machine.
add_project_arguments('-D_GNU_SOURCE', '-D_FILE_OFFSET_BITS=64', cc.get_supported_arguments(
  '-ffp-contract=off', '-Wshadow=local', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla',
  '-Wformat=2', '-Wno-format-nonliteral', '-Wundef',
), language: 'c')

libm = cc.find_library('m', required: false)
threads = dependency('threads')
public_headers = include_directories('include')

subdir('lib')
subdir('addons')
subdir('tools')
if not meson.is_subproject()
  subdir('examples')
  subdir('tests')
  subdir('bench')
endif
if get_option('python')
  subdir('bindings/python')
endif

install_subdir('include/netcentral',
  install_dir: get_option('includedir'),
  exclude_files: (netcentral_http_dep.found() ? [] : ['http.h']) +
                 (netcentral_sql_dep.found() ? [] : ['sql.h']) +
                 (have['parquet'] ? [] : ['parquet.h']),
)

# All that `meson install` needs, without the tests.
alias_target('installed', installed_targets)
