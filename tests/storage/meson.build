unit_tests += 'storage/test_attribute_tables'
unit_tests += ['storage/test_store', 'storage/test_bvgraph', 'storage/test_update']
data_tests += 'storage/test_cnr'
command_tests += ['storage/test_store_format', 'storage/test_store_damage',
                  'storage/test_bvgraph_codes']
