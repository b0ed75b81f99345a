unit_tests += ['io/labels/test_labels', 'io/labels/test_evaluate']
if have['zlib']
  data_tests += 'io/labels/test_label_data'
endif
