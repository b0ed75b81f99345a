foreach name : ['walk/test_laws', 'walk/test_walker',
                'degree/test_top', 'degree/test_adaptive', 'degree/test_walk_search',
                'degree/test_recall', 'degree/test_explorer',
                'tail/test_tail', 'tail/test_plan', 'tail/test_largest_k',
                'survey/test_estimate',
                'pagerank/test_pagerank', 'pagerank/test_order', 'pagerank/test_selection',
                'pagerank/test_batch',
                'betweenness/test_betweenness', 'betweenness/test_vulnerability',
                'classify/test_scores', 'classify/test_classifier', 'classify/test_accuracy',
                'classify/test_suggest', 'classify/test_evaluate', 'classify/test_learned',
                'classify/test_learned_runs', 'classify/test_probabilities',
                'community/test_community', 'subgraph/test_subgraph',
                'knn/test_knn', 'project/test_project', 'generate/test_models']
  unit_tests += 'methods' / name
endforeach
foreach name : ['tail/test_commands', 'classify/test_commands', 'knn/test_knn_command',
                'community/test_community_command', 'subgraph/test_subgraph_command',
                'betweenness/test_edge_rankings',
                'pagerank/test_pagerank_command',
                'project/test_project_command', 'generate/test_generate']
  command_tests += 'methods' / name
endforeach

if have['zlib']
  data_tests += ['methods/degree/test_real_graphs', 'methods/classify/test_real_features']
endif
if netcentral_http_dep.found()
  command_tests += 'methods/survey/test_services'
endif
if get_option('examples')
  command_tests += 'methods/classify/test_debian_sections'
  command_helpers += example_programs
endif

test('methods/degree/test_baselines',
  executable('test_baselines', 'degree/test_baselines.c', '../../bench/top/baselines.c',
    dependencies: support_dep,
  ),
  env: test_environment, suite: 'library', timeout: 600,
)
