unit_tests += ['rank/test_pagerank', 'rank/test_order', 'rank/test_betweenness',
               'rank/test_vulnerability']
command_tests += ['rank/test_commands']
