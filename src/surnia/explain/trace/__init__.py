"""The steps of the tableau, for people to read."""
