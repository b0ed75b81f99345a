lib_sources += files(
  'annotate.c', 'class_sizes.c', 'degrees.c', 'feature_columns.c', 'features.c', 'input.c',
  'label_blocks.c', 'label_columns.c', 'label_entries.c', 'label_nodes.c', 'label_write.c',
  'labels.c', 'lookup.c', 'new_values.c', 'nodes.c', 'npy.c', 'npz.c', 'roles.c',
)
lib_sources += files(
  'advice.c', 'degree_columns.c', 'degree_pairs.c', 'edge_ranking.c', 'label_classes.c',
  'label_order.c', 'node_columns.c', 'node_json.c', 'node_list.c', 'queries.c', 'unknown.c',
)
