if not get_option('examples')
  subdir_done()
endif

example_programs = [
  executable('top_degree', 'top_degree.c', dependencies: netcentral_dep),
  executable('virtual_twitter', 'twitter/main.c', 'twitter/twitter.c',
    dependencies: [netcentral_dep, libm],
  ),
  executable('debian_sections', 'debian_sections.c', dependencies: netcentral_dep),
]
if have_cpp
  example_programs += executable('own_graph', 'own_graph.cpp', dependencies: netcentral_dep)
endif
