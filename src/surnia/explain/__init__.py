"""Why an answer is what it is: justifications, proofs, repairs and counter-models."""
