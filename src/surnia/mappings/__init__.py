"""Mappings from tables to triples: R2RML, and the native format of Ontop."""
