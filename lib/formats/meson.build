lib_sources += files(
  'dimacs.c', 'edge_array.c', 'gexf.c', 'gml.c', 'metis.c', 'metis_probe.c', 'mtx.c', 'node_link.c',
  'npz.c', 'outline.c', 'pajek.c', 'tgf.c', 'bvgraph/encoder.c', 'bvgraph/write.c',
  'bytes/foreign.c', 'bytes/layer.c', 'bytes/libarchive.c', 'bytes/members.c', 'bytes/output.c',
  'bytes/packer.c', 'bytes/span.c', 'bytes/stream.c', 'bytes/unpack.c', 'bytes/zip.c',
  'dispatch/convert.c', 'dispatch/detect.c', 'dispatch/names.c', 'dispatch/open.c',
  'dispatch/readers.c', 'dispatch/save.c', 'dispatch/table.c', 'dispatch/unread.c', 'dot/lexer.c',
  'dot/read.c', 'graph/attributes.c', 'graph/directions.c', 'graph/document.c', 'graph/fields.c',
  'graph/lookalikes.c', 'graph/matrix.c', 'graph/reading.c', 'graph/relations.c', 'graph/report.c',
  'graph/saved_graph.c', 'graph/schema.c', 'graph/spool.c', 'graph/xml.c', 'graphml/read.c',
  'graphml/write.c', 'store/attributes.c', 'store/merge.c', 'store/runs.c', 'store/write.c',
  'store/writer.c', 'text/encoding.c', 'text/entities.c', 'text/json.c', 'text/line_limit.c',
  'text/text.c',
)
foreach folder : ['columnar', 'delimited', 'edgelist', 'features', 'tables']
  subdir(folder)
endforeach
option_tables += ['open', 'degrees', 'nodes', 'save', 'labels', 'node_features', 'named_nodes']
