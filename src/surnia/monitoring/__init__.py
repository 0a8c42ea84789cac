"""How long work is told to stop, says where it is, and is measured."""
