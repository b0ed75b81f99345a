project('user', 'c')

netcentral = dependency('netcentral', fallback: 'netcentral', static: true)
executable('top_degree', 'top_degree.c', dependencies: netcentral)
