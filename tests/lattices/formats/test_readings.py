"""Each way to write an order down is read as that order, or refused; none is read as another."""

import json
import pprint
import random
import re

import networkx as nx
import numpy as np
import openpyxl
import pytest

from lattices import InputError, Lattice, LimitError, load_lattice, load_lattices
from lattices.classes import census
from lattices.formats import read_poset

SQUARE = "0<a 0<b a<1 b<1"


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(text):
    with open("f", "w", encoding="utf-8") as file:
        file.write(text)
    return "f"


def covers(spec):
    return {f"{a}<{b}".replace(" ", "_") for a, b in load_lattice(spec).covers}


def rows(table, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in table)


def numbered(graph, first=0):
    return [(k, *edge) for k, edge in enumerate(graph.edges, first)]


def weighted(graph):
    return nx.DiGraph((a, b, {"weight": 0.5, "colour": "red"}) for a, b in graph.edges)


WAYS = {
    "edge list": lambda g: nx.write_edgelist(g, "f"),
    "edge list with data": lambda g: nx.write_edgelist(weighted(g), "f", delimiter=","),
    "weighted edge list": lambda g: nx.write_weighted_edgelist(weighted(g), "f"),
    "adjacency list": lambda g: nx.write_adjlist(g, "f"),
    "multiline list": lambda g: nx.write_multiline_adjlist(g, "f"),
    "GML": lambda g: nx.write_gml(g, "f"),
    "GEXF": lambda g: nx.write_gexf(g, "f"),
    "Pajek": lambda g: nx.write_pajek(nx.relabel_nodes(g, str), "f"),
    "adjacency data": lambda g: saved(json.dumps(nx.adjacency_data(g))),
    "Cytoscape": lambda g: saved(json.dumps(nx.cytoscape_data(g), indent=1)),
    "dict of dicts": lambda g: saved(json.dumps(nx.to_dict_of_dicts(weighted(g)))),
    "dict of lists": lambda g: saved("covers = " + pprint.pformat(nx.to_dict_of_lists(g), width=20)),
    "edge view": lambda g: saved(repr(g.edges(data=True))),
    "array": lambda g: saved(str(np.array(g.edges))),
    "Poset": lambda g: saved(f"sage: Poset(({list(g)}, {list(map(list, g.edges))}), cover_relations=True)"),
    "records": lambda g: saved(json.dumps([{"parent": b, "child": a} for a, b in g.edges])),
    "pandas": lambda g: saved(rows([("", 0, 1), *numbered(g)])),
    "pandas with id": lambda g: saved(rows([("id", "part", "assembly"), *numbered(g)])),
    "R's table": lambda g: saved(rows([('"V1"', '"V2"'), *numbered(g, 1)], " ")),
    "Markdown": lambda g: saved(
        "|Sub type|Super type|\n|---|---|\n" + rows(("|{}|{}|".format(*e),) for e in g.edges)
    ),
    "NumPy's header": lambda g: saved("# upper lower\n" + rows((b, a) for a, b in g.edges)),
    "lists in cells": lambda g: saved("name;parents\n" + rows(((v, list(g[v])) for v in g), ";")),
    "triples": lambda g: saved(rows((b, ">", a) for a, b in g.edges)),
    "statements": lambda g: saved(", ".join(f"{a} < {b}" for a, b in g.edges)),
    "colons": lambda g: saved(rows(((v, " ".join(map(str, g[v]))) for v in g), ": ")),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("names", [range(6), "abcdef", ["seed", "ash", "elm", "oak", "fir", "wood"]], ids=str)
def test_lattices_and_posets_as_programs_write_them(way, names):
    shapes = [
        [(L.index(a), L.index(b)) for a, b in L.covers]
        for L in random.Random(0).sample(list(census("lattices", 6)), 3)
    ]
    for shape in [*shapes, [(0, 2), (0, 3), (1, 2), (1, 3), (3, 4), (3, 5)]]:
        graph = nx.DiGraph((names[a], names[b]) for a, b in shape)
        WAYS[way](graph)
        named = nx.relabel_nodes(graph, str)
        assert set(read_poset("f").edges) == set(named.edges)
        assert shape not in shapes or load_lattice("f") == Lattice.from_graph(named)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0 < a, b < 1", SQUARE),
        ("0 < a 0 < b a < 1 b < 1", SQUARE),
        ("My square\n- 1 > a > 0\n- 1 > b > 0.\n", SQUARE),
        ("'0' < 'a', 'b'\n'a' < '1'\n'b' < '1'", SQUARE),
        ("$0 \\le a \\le 1$", "0<a a<1"),
        ("very low < low < very high", "very_low<low low<very_high"),
        ("x<1,x<2\nx<2,x<3", "x<1<x<2 x<2<x<3"),
        ("{} ⊂ {a} ⊂ {a,b}", "{}<{a} {a}<{a,b}"),
        ("(0,0),(0,1)\n(0,1),(1,1)", "(0,0)<(0,1) (0,1)<(1,1)"),
        ("(0, 1), (1, 2)", "0<1 1<2"),
        ("{0 -> a, 0 -> b, a -> 1, b -> 1}", SQUARE),
        ("o3 = {{0, a}, {a, 1}}\n\no3 : List\n", "0<a a<1"),
        ("gap> OutNeighbours(D);\n[ [ 2 .. 3 ], [ 4 ], [ 4 ], [  ] ]", "1<2 1<3 2<4 3<4"),
        ("[[1], []]", "0<1"),
        ("[(np.int64(1), np.int64(2)), (np.int64(2), np.int64(0))]", "1<2 2<0"),
        ("[[(0, 0), (0, 1)], [(0,1), (1, 1)]]", "(0,_0)<(0,_1) (0,_1)<(1,_1)"),
        ("[1 1 1]\n[0 1 1]\n[0 0 1]", "1<2 2<3"),
        ("0,1\n1,2\n1,3\n2,4\n3,4", "0<1 1<2 1<3 2<4 3<4"),
        ("0,1\nlow,mid\nmid,high", "low<mid mid<high"),
        ("class,subClassOf\na,b\nb,c", "a<b b<c"),
        ("element,is_below\na,b\nb,c", "a<b b<c"),
        ("id,name,parent\n1,root,NA\n2,mid,root\n3,leaf,mid", "leaf<mid mid<root"),
        ("role,parent\n1,2.0\n2,3.0\n3,", "1<2 2<3"),
        ("element,parent1,parent2\n0,a,b\na,1,\nb,1,", SQUARE),
        ("Here it is:\n```csv\n0,a\na,1\n```\nAnything else?", "0<a a<1"),
        ("Meet\n,0,a,1\n0,0,0,0\na,,a,a\n1,,,1\nJoin\n,0,a,1\n0,0,a,1\na,a,a,1\n1,1,1,1", "0<a a<1"),
        (" v | p q r\n---+------\n p | p p p\n q | p q q\n r | p q r", "r<q q<p"),
        ('"swims","flies"\n"duck",TRUE,TRUE\n"bat",FALSE,TRUE', "duck<bat"),
        (",swims,flies,Remarks\nduck,x,x,seen\nbat,,x,", "duck<bat"),
        ("conexp-clj simple\n{:lattice [#{:a :b} #{[:a :a] [:a :b]}]}", ":a<:b"),
        ("a,\xe9\ne\u0301,b", "a<\xe9 \xe9<b"),
        ('{"covers": [["a", "\\u00e9"], ["e\\u0301", "b"]]}', "a<\xe9 \xe9<b"),
        (
            '<graphml><key id="k" for="node" attr.name="label"><default>end</default></key>'
            '<graph edgedefault="directed"><node id="n0"><data key="k">start</data></node><node id="n1"/>'
            '<edge source="n0" target="n1"/></graph></graphml>',
            "start<end",
        ),
    ],
)
def test_ways_to_type_an_order(text, expected):
    assert covers(saved(text)) == set(expected.split())


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        (",p,q\np,p,p\nq,p,q", {"meet": "p<q", "join": "q<p"}),
        ("[[0, 0, 0], [0, 1, 1], [0, 1, 2]]", {"meet": "0<1 1<2", "join": "2<1 1<0"}),
        ("0,a,b\na,1\nb,1", {"lists": SQUARE, "chains": "0<a a<b b<1"}),
        ("0,1\n1,2\n2,4", {"pairs": "0<1 1<2 2<4", "header": "1<2 2<4"}),
        ("[[0, 1, 3], [0, 2, 3]]", {"chains": "0<1 0<2 1<3 2<3"}),
        (",a,b,c\n1,1,1,1\n2,0,1,1\n3,0,0,1", {"matrix": "a<b b<c", "context": "1<2 2<3"}),
    ],
)
def test_two_readings_are_refused_and_a_prefix_settles_them(text, readings):
    with pytest.raises(InputError) as refusal:
        load_lattice(saved(text))
    for prefix, expected in readings.items():
        assert f"{prefix}:FILE" in str(refusal.value)
        assert covers(f"{prefix}:f") == set(expected.split())
        assert load_lattice(f"dual:{prefix}:f").top == load_lattice(f"{prefix}:f").bottom


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[[0, 1], [1, 2], ..., [8, 9]]", "not '...'"),
        ("[[0, 1],\n [1, 2]", "line 2: expected ']'"),
        ("[(i, i+1) for i in range(4)]", "'range' is code, which is never run"),
        ("Poset([[1], []]).dual()", "is not closed"),
        ("[(very low, low)]", "needs quotes"),
        ("p,likes,r\nr,likes,s", "the relation 'likes' is not known"),
        ("meet,0,a,1\n0,0,0,0\na,0,a,q\n1,0,a,1", "line 3: the entry for 'a' and '1' is 'q'"),
        ("  swims flies fur\nduck X X\nbat X X\ncat X", "spaces cannot show which cells are blank"),
        (",legs,eyes,ears\na,4,2,2\nb,6,2,0", "neither marks"),
        ('{"name": "x", "size": 3}', "is no order"),
        (
            '{"directed": false, "nodes": [{"id": 0}, {"id": 1}], "links": [{"source": 0, "target": 1}]}',
            "undirected",
        ),
        ("graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]", "undirected"),
        ("&GW?GW", "digraph6 of 8 nodes has 12 characters"),
        (
            "% number = 1\n% seconds = 0\n\n% Interpretation of size 2\n\nv(0,0) = 0.",
            "Mace4's tabular, cooked",
        ),
        ("% number = 1\n% seconds = 0\n\\begin{table}[H]\n\\begin{tabular}{r|rr}", "Mace4's tex output"),
        ("covers:\n  - [a, b]", "YAML"),
        ("graph TD\n  a --> b", "Mermaid"),
    ],
)
def test_what_is_not_accounted_for_is_refused(text, cause):
    for read in (load_lattice, read_poset):
        with pytest.raises(InputError, match=re.escape(cause)):
            read(saved(text))


def test_a_census_reads_back(wlp):
    assert load_lattices(saved(wlp("census", "lattices", "--size", 6).out)) == list(census("lattices", 6))


def test_each_object_and_attribute_can_be_found():
    lattice = load_lattice(saved(",swims,flies,fur\nduck,x,x,\ngoose,x,x,\nbat,,x,x\ntrout,x,,\n"))
    for place in ("'goose' at 'duck'", "'swims' at 'trout'", "'flies' at '{duck,bat}'", "'fur' at 'bat'"):
        assert place in " ".join(lattice.notes)


def test_a_name_is_found_in_either_spelling():
    assert Lattice(["e\u0301"], []).index("\xe9") == Lattice(["\xe9"], []).index("e\u0301") == 0


def test_the_sheets_of_a_workbook():
    book = openpyxl.Workbook()
    book.active.append(["This was exported today"])
    for row in [[], [None, "lower", "upper"], [None, 0, 1.0], [None, 1, "a,\tb"]]:
        (book["First"] if "First" in book else book.create_sheet("First")).append(row)
    book.save("book")
    assert load_lattice("book").elements == ("0", "1", "a,\tb")
    book.create_sheet("Second").append(["x", "=A1"])
    book.save("book")
    assert load_lattice("book#First") == load_lattice("book#2")
    for spec, cause in [
        ("book", "choose one"),
        ("book#3", "B1 has no saved value"),
        ("book#Frist", "'First'?"),
    ]:
        with pytest.raises(InputError, match=re.escape(cause)):
            load_lattice(spec)


def test_damaged_files_give_an_order_or_our_own_error():
    rng, graph = random.Random(0), nx.DiGraph([(0, "a"), (0, "b"), ("a", 1), ("b", 1)])
    for write in WAYS.values():
        write(graph)
        with open("f", encoding="utf-8") as file:
            whole = re.findall(r"\w+|\s|.", file.read())
        for _ in range(10):
            tokens = list(whole)
            for _ in range(rng.randint(1, 3)):
                at = rng.randrange(len(tokens) + 1)
                tokens[at : at + rng.choice([0, 1, 2, 9])] = rng.choices(
                    [*whole, *"[]{}():,<\n"], k=rng.randint(0, 2)
                )
            try:
                assert all(
                    map(
                        len, load_lattices(rng.choice(["", "", "header:", "lists:"]) + saved("".join(tokens)))
                    )
                )
            except (InputError, LimitError) as error:
                assert "f" in str(error).partition(" ")[0]
