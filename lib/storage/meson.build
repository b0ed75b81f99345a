lib_sources += files(
  'attribute_tables.c', 'builder.c', 'checksum.c', 'edge_attributes.c', 'file.c', 'load.c',
  'memory.c', 'numbering.c', 'overlay.c', 'overrides.c', 'parts.c', 'serve.c', 'bvgraph/bits.c',
  'bvgraph/decode.c', 'bvgraph/earlier.c', 'bvgraph/keys.c', 'bvgraph/lists.c', 'bvgraph/names.c',
  'bvgraph/open.c', 'bvgraph/properties.c', 'bvgraph/serve.c', 'store/audit.c', 'store/open.c',
  'store/pages.c', 'store/table.c',
  'snapshot/apply.c', 'snapshot/changes.c', 'snapshot/copy.c', 'snapshot/edges.c',
  'snapshot/merge.c', 'snapshot/nodes.c', 'snapshot/rows.c', 'snapshot/serve.c',
)
option_tables += ['edges', 'csr', 'update']
