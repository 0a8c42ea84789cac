"""The namespaces that OWL 2 reserves or that terminologies share, and the form that OWL 2 asks of an IRI."""

import re

OWL = "http://www.w3.org/2002/07/owl#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
XSD = "http://www.w3.org/2001/XMLSchema#"
SWRLB = "http://www.w3.org/2003/11/swrlb#"
SKOS = "http://www.w3.org/2004/02/skos/core#"
OBO = "http://purl.obolibrary.org/obo/"
OBO_IN_OWL = "http://www.geneontology.org/formats/oboInOwl#"
SNOMED = "http://snomed.info/id/"

STANDARD_PREFIXES = {"owl": OWL, "rdf": RDF, "rdfs": RDFS, "xsd": XSD}
RESERVED = tuple(STANDARD_PREFIXES.values())

is_absolute = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:").match
