"""Horn ontologies as rules about named individuals, and a terminology that is asked about kinds: see docs/horn.md."""
