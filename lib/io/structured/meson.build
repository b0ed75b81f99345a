lib_sources += files('formats.c', 'fields.c', 'attributes.c', 'entities.c', 'matrix.c',
                     'document.c', 'xml.c', 'schema.c', 'npy.c',
                     'mtx.c', 'metis.c', 'metis_probe.c', 'dimacs.c', 'pajek.c', 'gml.c',
                     'graphml.c', 'gexf.c', 'npz.c')
