"""Minimal sets of axioms from which something follows, and the repairs that they suggest."""
