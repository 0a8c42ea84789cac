"""`surnia shell`: the commands, and edits, on one knowledge base that stays loaded."""
