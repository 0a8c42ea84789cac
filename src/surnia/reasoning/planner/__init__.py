"""The only code that chooses an engine. It takes a question, and returns a plan as data."""
