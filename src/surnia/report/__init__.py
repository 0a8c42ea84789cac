"""One web page about an ontology, which needs nothing but itself."""
