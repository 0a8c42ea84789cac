"""SPARQL as one SQL statement, over any source of triples; and the database that runs it.

    text ─sparql.parser→ sparql.algebra ─translation→ tree ─passes→ tree ─rendering→ SQL ─output→ rows

An engine implements `translation.Provider`: for a basic graph pattern it returns `solutions.Solutions`, which is a
`tree` node and, for each variable, the `terms` that its columns stand for. All else is done here, property paths too:

    query = parse_query(text, prefixes)             # sparql.parser; query.triples lists every triple pattern
    output = Output(database, translate(query, provider))

A term's kind (IRI, BLANK, a datatype, "@" and a language) is known when the query is translated. A provider with a
dictionary joins on its own ids (`tree.scan`, `tree.join`, `scalars.equal`), then joins each wanted variable to the
dictionary, and gives one term for each kind that the dictionary holds:

    Value(tuple(Term(kind, (lexical,), when=equal(kind_column, text(kind))) for kind in kinds), certain=True)

`connecting.connect` gives a `database.Database`, which has the user's tables and an engine's own (`store`).
`Output.select` gives any solutions as SQL, to fill a table with. What differs between databases is in their packages:
`duckdb`, `postgresql`, `sqlite` and `spark`.
"""
