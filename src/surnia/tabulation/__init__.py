"""The classified terminology as tables for plain SQL, and columns as DuckDB, Parquet and CSV files."""
