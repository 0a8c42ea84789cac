"""The query tree, its passes and its rendering; and the databases that run it.

`connecting.connect` gives a `database.Database`, which has the user's tables and an engine's own (`store`). What
differs between databases is in their packages: `duckdb`, `postgresql`, `sqlite` and `spark`.
"""
