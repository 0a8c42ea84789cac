"""Unfolds the classes of a Horn ontology into joins over the mapped tables, with EL saturation as the oracle."""
