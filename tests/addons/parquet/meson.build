test('addons/parquet/test_child',
  executable('test_child', 'test_child.c',
    objects: libnetcentral_parquet.extract_objects(child_sources, wire_sources),
    dependencies: support_dep,
  ),
  env: test_environment, suite: 'library', timeout: 600,
)
