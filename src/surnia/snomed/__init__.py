"""SNOMED CT as it is distributed: RF2 releases, the necessary normal form, and ECL."""
