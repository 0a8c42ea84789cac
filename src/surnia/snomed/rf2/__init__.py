"""Reads Release Format 2, the tab-separated files in which SNOMED CT is distributed."""
