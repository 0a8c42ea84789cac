"""The Expression Constraint Language of SNOMED CT, version 2.3: its parser, and its evaluation over a release."""
