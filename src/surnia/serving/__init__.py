"""A reasoner's answers for other programs: a SPARQL endpoint (`server`), and an rdflib store (`store`).

A request is read by `protocol`, planned alone (`scheduler`), run on a thread of its own (`worker`, `answering`), and
sent by `exchange`. It is cancelled only by polling its limits.
"""
