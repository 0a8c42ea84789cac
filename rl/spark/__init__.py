"""Forward chaining on Spark. The rules are those of the local closure; the facts never leave the executors."""
