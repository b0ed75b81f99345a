lib_sources += files(
  'attribute.c', 'column.c', 'export.c', 'import.c', 'import_column.c', 'join.c', 'list.c', 'ranking.c',
  'result.c',
)
lib_sources += files('feature_classes.c', 'feature_draft.c', 'feature_matrix.c', 'features.c')
