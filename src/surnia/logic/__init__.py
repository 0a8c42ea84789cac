"""The textbook operations of description logic, on the terms of `surnia.model`."""
