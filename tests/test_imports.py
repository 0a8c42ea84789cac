"""No files import each other in a circle, even inside a function or for types alone."""

import ast
from graphlib import CycleError, TopologicalSorter

import pytest

from tests.support import ROOT


def modules_under(folder, package):
    """By their dotted names. Some of the folders are links."""
    for path in folder.iterdir():
        if path.is_dir():
            yield from modules_under(path, f"{package}.{path.name}")
        elif path.suffix in (".py", ".pyi"):
            yield package if path.stem == "__init__" else f"{package}.{path.stem}", path


def imports_of(path, modules):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path}:{node.lineno}: imports are absolute"
            members = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (member if member in modules else node.module for member in members)


def import_graph(folder):
    modules = dict(modules_under(folder, folder.name))
    return {name: set(imports_of(path, modules)) & modules.keys() for name, path in modules.items()}


def test_no_files_import_each_other_in_a_circle():
    graph = import_graph(ROOT / "src/surnia")
    assert "surnia.model.store" in graph["surnia.el.engine"]
    TopologicalSorter(graph).prepare()


def test_a_circle_through_a_function_and_a_type_is_found(tmp_path):
    (package := tmp_path / "package").mkdir()
    (package / "first.py").write_text("def f():\n    from package import second\n")
    (package / "second.py").write_text("if TYPE_CHECKING:\n    from package.first import f\n")
    with pytest.raises(CycleError):
        TopologicalSorter(import_graph(package)).prepare()
