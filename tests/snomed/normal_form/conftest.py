from tests.cli.conftest import surnia, write

__all__ = ["surnia", "write"]
