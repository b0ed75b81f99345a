if not get_option('fuzz')
  subdir_done()
endif

# Only the layers that read files are built again, which keeps the short pass short.
fuzzed_sources = []
foreach source : lib_sources
  foreach part : ['os/', 'base/', 'table/', 'graph/', 'storage/', 'formats/', 'knn/', 'feature_graph']
    if '@0@'.format(source).contains('/' + part)
      fuzzed_sources += source
      break
    endif
  endforeach
endforeach

# The macro switches off the checksums that no mutation would get past.
fuzz_flags = ['-fsanitize=address,undefined', '-fno-sanitize-recover=all']
executable('fuzz', 'main.c', 'fuzz.c', 'graph.c', 'bvgraph.c', 'tables.c',
  c_args: fuzz_flags,
  link_args: fuzz_flags + ['-fsanitize=fuzzer'],
  link_with: static_library('fuzzed', fuzzed_sources,
    c_args: fuzz_flags + ['-fsanitize=fuzzer-no-link', '-gline-tables-only',
                          '-DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION'],
    include_directories: [public_headers, private_headers],
    dependencies: lib_dependencies,
  ),
  include_directories: public_headers,
  dependencies: lib_dependencies,
)
