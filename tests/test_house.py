"""The imports run one way, and the public names are the ones that the manual lists."""

import ast
import importlib
import re
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = ["lattices", "proofs", "verify"]


def imports_under(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((path, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from ((path, f"{node.module}.{alias.name}") for alias in node.names)


@pytest.mark.parametrize(
    ("folder", "unknown"),
    [
        ("lattices", ("proofs", "verify", "z3", "argparse", "tqdm")),
        ("proofs", ("verify", "argparse", "tqdm", "jinja2", "distributed")),
        ("proofs/language", ("proofs.ground", "proofs.encodings", "proofs.kernel", "proofs.solvers")),
        ("proofs/counterexamples", ("proofs.ground", "proofs.encodings", "proofs.solvers")),
        ("proofs/kernel", ("proofs.every_arity", "proofs.catalogue", "proofs.encodings", "proofs.ground")),
        ("verify/exhaustive", ("proofs.encodings", "proofs.solvers", "verify.running", "verify.results")),
    ],
)
def test_imports_run_one_way(folder, unknown):
    found = list(imports_under(folder))
    assert found
    crossing = [(path.name, name) for path, name in found if name.startswith(unknown)]
    door = ("decision.py", "proofs.encodings.attempt_in_class")
    assert crossing == [door] * (folder == "proofs/kernel")


@pytest.mark.parametrize("package", PACKAGES)
def test_the_public_names_are_those_of_the_manual(package):
    module = importlib.import_module(package)
    section = (
        (ROOT / "docs" / "python.md")
        .read_text(encoding="utf-8")
        .split(f"## `{package}`")[1]
        .split("\n## ")[0]
    )
    listed = {
        name for cell in re.findall(r"^\| (`.*?) \|", section, re.M) for name in re.findall(r"`(\w+)", cell)
    }
    assert listed == set(module.__all__)
    assert all(getattr(module, name).__doc__ for name in module.__all__)
    assert (ROOT / package / "py.typed").exists()


def test_no_import_circles():
    """An import inside a function counts too, and so does one for annotations alone."""
    paths = [path for package in PACKAGES for path in (ROOT / package).rglob("*.py")]
    names = {
        path: ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        for path in paths
    }
    modules, graph = set(names.values()), nx.DiGraph()
    for package in PACKAGES:
        for path, name in imports_under(package):
            module = name if name in modules else name.rpartition(".")[0]
            if module in modules:
                graph.add_edge(names[path], module)
    assert graph.has_edge("verify.cli.check", "verify.api.check")  # which is inside a function
    assert [sorted(circle) for circle in nx.strongly_connected_components(graph) if len(circle) > 1] == []
