"""The steps of an ontology release: reason, relax and reduce, as ROBOT has them."""
