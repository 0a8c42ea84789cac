"""SPARQL as one SQL statement, over any source of triples.

    text ─parser→ algebra ─translation→ sql.tree ─sql.passes→ sql.tree ─sql.rendering→ SQL ─output→ rows

An engine implements `translation.Provider`: for a basic graph pattern it returns `solutions.Solutions`, which is a
tree node and, for each variable, the `sql.terms` that its columns stand for. All else is done here, property paths too:

    query = parse_query(text, prefixes)             # query.triples lists every triple pattern
    output = Output(database, translate(query, provider))

A term's kind (IRI, BLANK, a datatype, "@" and a language) is known when the query is translated. A provider with a
dictionary joins on its own ids, then joins each wanted variable to the dictionary, and gives one term for each kind
that the dictionary holds.
"""
