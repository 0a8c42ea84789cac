"""SQLite: its spelling, the functions that it lacks, and its connection."""
