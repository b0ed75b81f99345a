# .ci/python runs check_peers.py, which needs pyarrow, pandas, Polars and DuckDB.
command_tests += have['parquet'] ? 'formats/columnar/test_columnar' : []
