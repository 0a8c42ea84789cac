"""Forward chaining for OWL 2 RL: axioms become Datalog rules, which are evaluated on DuckDB tables of integers.

    axioms ─axiom_rules, class_rules, swrl→ program ─┐
    assertions ─facts→ rows ─────────────────────────┴─closure→ tables ─graph→ triples

The rules are those of section 4.3 of "OWL 2 Profiles", each instantiated with the axioms that it matches.
`incremental` continues a closure after an edit, and for the length of a question.
"""
