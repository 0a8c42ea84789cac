"""Spark SQL: its spelling, its session, and files as its tables."""
