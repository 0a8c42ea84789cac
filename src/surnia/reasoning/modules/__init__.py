"""Parts of an ontology that keep its meaning for some terms."""
