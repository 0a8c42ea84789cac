"""A model of the ontology in which an axiom is false."""
