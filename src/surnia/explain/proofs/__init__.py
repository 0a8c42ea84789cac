"""Step-by-step proofs in OWL 2 EL."""
