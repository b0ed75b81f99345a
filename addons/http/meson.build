netcentral_http_dep = dependency('', required: false)
curl = dependency('libcurl', version: '>= 7.80', required: get_option('http'))
jansson = dependency('jansson', version: '>= 2.14', required: get_option('http'))
if not curl.found() or not jansson.found()
  subdir_done()
endif

# The profiles are built in, and installed as examples to copy.
entries = []
foreach name : ['bluesky', 'github', 'github-stars', 'mastodon', 'mediawiki', 'openalex']
  path = 'profiles' / name + '.json'
  text = fs.read(path).replace('\\', '\\\\').replace('"', '\\"').replace('\n', '\\n')
  entries += '{"' + name + '", "' + text + '"}'
  install_data(path, install_dir: get_option('datadir') / 'netcentral' / 'profiles')
endforeach
configure_file(output: 'profiles.h', configuration: {'NCI_HTTP_PROFILES': ', '.join(entries)})

http_sources = files('batch.c', 'body.c', 'editions.c', 'exchange.c', 'journal.c', 'journal_file.c',
                     'lookup.c', 'nodes.c', 'open.c', 'pace.c', 'profile.c', 'record.c', 'sample.c',
                     'surplus.c', 'transport.c', 'url.c')
http_script = meson.current_source_dir() / 'netcentral-http.map'
libnetcentral_http = both_libraries('netcentral-http', http_sources, addon_sources,
  include_directories: addon_headers,
  dependencies: [netcentral_dep, curl, jansson, libm, dependency('threads')],
  gnu_symbol_visibility: 'hidden',
  link_args: cc.get_supported_link_arguments('-Wl,--version-script=' + http_script),
  link_depends: http_script,
  version: abi_version + '.0.0',
  install: true,
)

netcentral_http_dep = declare_dependency(link_with: libnetcentral_http, dependencies: netcentral_dep)
meson.override_dependency('netcentral-http', netcentral_http_dep)
pkgconfig.generate(libnetcentral_http,
  description: 'Graphs behind web APIs, for netcentral',
  requires: 'netcentral',
)
