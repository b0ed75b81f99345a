unit_tests += ['graph/test_backend', 'graph/test_crawl', 'graph/test_degrees', 'graph/test_memory',
               'graph/test_rows']
