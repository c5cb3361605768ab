"""DOT is read as Graphviz reads it."""

import random
import shutil
import subprocess

import pytest

from lattices import chain, load_lattice
from lattices.formats.dot_syntax import parse


@pytest.mark.parametrize(
    ("text", "covers"),
    [
        ("digraph{rankdir=BT; subgraph s {a} z->b->t; z->a->t; b -> subgraph s {}}", "zb ba at"),
        ("strict digraph{rankdir=BT; z->a->t; z->b->t; a->b; a->b [style=invis]}", "za zb at bt"),
        ("digraph{rankdir=BT; z->a->t; z->b->t; a->b; a->b [style=invis]}", "za ab bt"),
        ("digraph{rankdir=BT; z -> {a,b}; {rank=same; a, b} a,b [shape=box] a,b -> t}", "za zb at bt"),
    ],
)
def test_subgraphs_lists_and_strict_edges(tmp_path, text, covers):
    (tmp_path / "graph").write_text(text)
    assert set(map("".join, load_lattice(tmp_path / "graph").covers)) == set(covers.split())


def test_attributes_set_no_limit(tmp_path):
    edges = "".join(f"{{{{{{{k} -> {k + 1} [color=red, penwidth=2]}}}}}}" for k in range(1999))
    (tmp_path / "graph").write_text(f"digraph {{ {edges} }}")
    assert load_lattice(tmp_path / "graph") == chain(2000)


@pytest.mark.skipif(not shutil.which("gvpr"), reason="Graphviz is not installed")
def test_random_graphs_have_the_edges_that_graphviz_finds():
    rng = random.Random(0)

    def end(depth):
        if depth and rng.random() < 0.4:
            return rng.choice(["", "subgraph ", "subgraph s ", "subgraph t "]) + block(depth - 1)
        return ",".join(rng.sample(["a", "b", "c:n", '"d"', "-1"], rng.choice([1, 1, 2])))

    def statement(depth):
        style = f"[color={rng.choice(['red', 'blue'])}]"
        if rng.random() < 0.2:
            return f"edge {style}"
        return " -> ".join(end(depth) for _ in range(rng.randint(1, 3))) + rng.choice(["", style])

    def block(depth):
        return "{" + rng.choice([" ", "; "]).join(statement(depth) for _ in range(rng.randint(0, 3))) + "}"

    text = "\n".join(f"{rng.choice(['', 'strict '])}digraph {block(2)}" for _ in range(150))
    program = 'E {printf("%s %s %s,", tail.name, head.name, aget($, "color"))} END_G {printf("\\n")}'
    theirs = subprocess.run(["gvpr", program], input=text, capture_output=True, text=True, check=True)
    for graph, line in zip(parse(text), theirs.stdout.splitlines(), strict=True):
        ours = [f"{a} {b} {own.get('color', '')}" for a, b, own in graph.edges]
        assert sorted(ours) == sorted(line.split(",")[:-1])
