command_tests += 'abi/test_layers'

# Python cannot load a library that was built with sanitizers, and gcov adds its own imports.
if get_option('b_sanitize') == 'none' and not get_option('b_coverage') and have_cpp
  command_tests += 'abi/test_abi'
  command_helpers += installed_targets
endif

foreach name, flags : {'binary': [], 'source': ['-DTODAYS_HEADERS']}
  test('abi/1.0/' + name,
    executable('client_1_0_' + name, '1.0/client.c',
      c_args: flags + (netcentral_http_dep.found() ? ['-DWITH_HTTP'] : []),
      dependencies: [netcentral_dep, netcentral_http_dep, libm],
    ),
    args: meson.current_source_dir() / '1.0', suite: 'library',
  )
endforeach
