"""The necessary normal form, as the SNOMED CT OWL Guide defines it: the inferred relationships.

rows, values             relationships as columns, and their concrete values
parents                  the is-a rows, from the hierarchies of classes and properties
definitions              each concept's own attributes, from its axioms
attributes               the attribute rows, which the kernel hands down and reduces
published                what the release has already
group_numbers, delta     the rows keep what they can of that
inference                all of those steps in order
result, tables, archive, axioms   the result, and its forms as tables, as RF2 and as OWL
storing                  its rows beside the release's, for SQL
"""
