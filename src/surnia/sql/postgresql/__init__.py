"""PostgreSQL: its spelling and its connection."""
