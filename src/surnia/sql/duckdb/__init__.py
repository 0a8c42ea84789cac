"""DuckDB, the database within this process: its spelling, its connection, and files and frames as its tables."""
