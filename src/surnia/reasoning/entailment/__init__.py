"""Turns the question whether axioms follow into subsumptions, which every engine can answer."""
