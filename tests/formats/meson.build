unit_tests += ['formats/test_text', 'formats/test_dialects', 'formats/test_large',
               'formats/test_nodes', 'formats/test_roles', 'formats/test_labels', 'formats/test_numbered',
               'formats/test_documents', 'formats/test_output', 'formats/test_save',
               'formats/test_annotate', 'formats/test_feature_tables']
command_tests += ['formats/test_files', 'formats/test_mixed', 'formats/test_round_trip',
                  'formats/test_numpy', 'formats/test_convert', 'formats/test_archives',
                  'formats/test_node_link', 'formats/test_dot', 'formats/test_tgf',
                  'formats/test_edge_arrays', 'formats/test_unread', 'formats/test_features']
if have['zlib']
  unit_tests += 'formats/test_feature_arrays'
  data_tests += 'formats/test_label_data'
  command_tests += ['formats/test_shared_data', 'formats/test_token_limit']
endif
if have['expat']
  command_tests += 'formats/test_attributes'
endif
if have['zlib'] and have['expat']
  command_tests += 'formats/test_samples'
endif
if sql_drivers['sqlite'].found()
  command_tests += 'formats/test_unfit_names'
endif
foreach folder : ['columnar', 'edgelist', 'tables']
  subdir(folder)
endforeach
