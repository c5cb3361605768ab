"""``wlp forms``. What it prints is read back by the plain evaluator."""

import itertools
import json

import pytest

from lattices import load_lattice
from lattices.functions.enumeration import all_functions
from proofs.language.evaluator import Evaluator
from proofs.language.parser import parse_term
from verify import forms


def value(lattice, text, x):
    term, variables, _ = parse_term(text, len(x))
    point = tuple(map(lattice.index, x))
    env = {variable: point if at is None else point[at] for variable, at in variables.items()}
    return lattice.elements[Evaluator(lattice, len(x)).value(term, env)]


@pytest.fixture
def table(tmp_path):
    def write(text, encoding="utf-8"):
        (path := tmp_path / "f.csv").write_bytes(text.encode(encoding))
        return path

    return write


@pytest.mark.parametrize(
    ("spec", "text", "arity"),
    [
        ("chain:4", "x1 & '2' | x2 & x3 | '1' & x3", 3),
        ("chain:3", "median(x1, '1', x2)", 2),
        ("chain:3", "if x1 <= x2 then x2 else x1", 2),
        ("chain:2", "median(x) & x4", 5),
        ("chain:1", "x1 | 1", 1),
        ("divisors:12", "(x1 ∨ '3') ∧ (x2 ∨ '4')", 2),
        ("boolean:2", "⋁ i: index. x[i]", 2),
        ("N5", "(x1 | 'c') & 'b'", 1),
        ("M3", "median(x1, x2, 'a')", 2),
        ("M3", "dual_median(x1, x2, 'a')", 2),
    ],
)
def test_every_form_is_the_function(wlp, spec, text, arity):
    lattice, ran = load_lattice(spec), wlp("forms", spec, text, "--arity", arity, "--json")
    found = ran.json
    assert (ran.status, found["is_wlp"]) == (0, True)
    assert {"dnf", "cnf", "alpha", "beta", "decomposition"}.isdisjoint(found) != lattice.is_distributive
    assert ("sorted_forms" in found) == lattice.is_chain
    texts = [found[key] for key in ("expression", "dnf", "cnf") if key in found] + found.get(
        "decomposition", []
    )
    shown = wlp("forms", spec, text, "--arity", arity).out
    assert all(form in shown for form in texts)
    for x in itertools.product(lattice.elements, repeat=arity):
        valid = [
            form[key]
            for form in found.get("sorted_forms", [])
            for key in ("join", "meet", "median")
            if all(lattice.leq(x[i - 1], x[j - 1]) for i, j in itertools.pairwise(form["order"]))
        ]
        assert {value(lattice, form, x) for form in texts + valid} == {value(lattice, text, x)}


def test_alpha_and_beta(wlp):
    found = wlp("forms", "chain:3", "x1 | ('1' & x2)", "--json").json
    assert found["alpha"] == [[[], "0"], [[1], "2"], [[2], "1"], [[1, 2], "2"]]
    assert found["beta"] == [[[], "2"], [[1], "1"], [[2], "2"], [[1, 2], "0"]]
    assert found["alpha_star"][-1] == [[1, 2], "0"]


def test_a_bare_numeral_is_a_bound_and_a_cell_is_a_name(wlp, table):
    ran = wlp("forms", "divisors:4", "x1 & 1", "--json")
    assert ran.json["dnf"] == "x1"
    assert "a bare 1 is the top, '4'" in ran.err
    assert wlp("forms", "divisors:4", "x1 & '1'", "--json").json["dnf"] == "0"
    assert wlp("forms", "chain:3", table("0,0\n1,1\n2,1\n"), "--json").json["dnf"] == "'1' & x1"
    assert wlp("forms", "dual:chain:2", table("0,0\n1,0\n"), "--json").json["dnf"] == "1"


def test_awkward_names_survive(wlp, tmp_path, table):
    names = ["∅", "it's", "a\\b", "=1+1", "x1"]
    (path := tmp_path / "l.json").write_text(
        json.dumps({"elements": names, "covers": list(itertools.pairwise(names))})
    )
    rows = dict(zip(names, ["it's", "it's", "a\\b", "=1+1", "=1+1"], strict=True))
    text = wlp("forms", path, table("".join(f"{x},{y}\n" for x, y in rows.items())), "--json").json[
        "expression"
    ]
    assert {x: value(load_lattice(path), text, [x]) for x in names} == rows


@pytest.mark.parametrize(("spec", "arity"), [("chain:3", 2), ("N5", 1)])
def test_each_whole_table_gives_its_function(table, spec, arity):
    for p in all_functions(spec, arity):
        found = forms(spec, table("".join(f"{','.join(x)},{y}\n" for x, y in reversed(p.table().items()))))
        assert (found.function, found.partial) == (p, False)


@pytest.mark.parametrize(
    "text",
    [
        "0,2,1\n2,0,2\n",
        "\ufeffMy table\r\n\r\nx1;x2;f\r\n0;2;1\r\n2;0;2\r\n;;\r\n",
        "f(x)\tx2\tx1\n1\t2\t0\n2\t0\t2\n",
        ",x1,x2,f\n7,0,2,1\n8,2,0,2\n",
        "x1,x2,f,remark\n0,2,1,checked\n2,0,2,checked\n",
        "left,right,result\n0,2,1\n2,0,2\n2,0,2\n",
        "id,value,a,b,Remarks\n0,1.0,0,2,seen\n1,2.0,2,0,\n",
        ",0,1,2\n0,0,2,1\n1,2,0,2\n",
        "# f x1 x2\n1 0 2\n2 2 0\n",
        "x2/x1,0,1,2\n0,,,2\n1\n2,1,,\n",
    ],
)
def test_a_partial_table_as_people_save_it(table, text):
    found = forms("chain:3", table(text))
    assert (found.function("0", "2"), found.function("2", "0"), found.partial) == ("1", "2", True)


@pytest.mark.parametrize(
    ("spec", "text", "lines"),
    [
        ("chain:3", "# monotone, though\nx1,f\n2,2\n\n1,0\n", [3, 5]),
        ("chain:3", "1,1\n2,2\n1,2\n", [1, 3]),
        ("N5", "c,c\nb,a\n1,1\na,b\n", [2, 4]),
    ],
)
def test_conflicting_rows_are_named_by_line(wlp, table, spec, text, lines):
    ran = wlp("forms", spec, table(text), "--json")
    assert (ran.status, ran.json["is_wlp"]) == (1, False)
    assert [row["line"] for row in ran.json["conflict"]] == lines
    assert all(f"line {line}: f(" in wlp("forms", spec, table(text)).out for line in lines)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no rows"),
        ("x1,f\n", "no rows of elements"),
        ("0\n1\n", "two cells or more"),
        ("0,O\n1,1\n", "line 1, column 2: chain:3 has no element 'O'"),
        ("7,8\n1,1\n", "line 1, column 1"),
        ("0,0,0\n1,,1\n", "line 2, column 2: the cell is blank"),
        ("0,0,0\n1,1\n", "line 2: this row has 2 cells"),
        ("x1,x3,f\n0,0,0\n", "once each"),
        ("0,0,\n0,1,\n", "where the values belong, is blank"),
        ("0,1,2\n0,0,0\n0,1,1\n", "the header that pandas gives"),
        (",0,1,2\n0,0,1,1\n1,1,1,1\n2,2,2,2\n", "may be a two-way table"),
    ],
)
def test_bad_tables(wlp, table, text, message):
    ran = wlp("forms", "chain:3", table(text))
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["x1 &"], "<expression>:1:5: expected a term"),
        (["x1 <= x2"], "expected an element"),
        (["x0"], "the variables are x1, x2"),
        (["x40"], "limit of x32"),
        (["x20"], "limit for coefficients"),
        (["x1 & 2"], "write '2'"),
        (["if 0 = 0 then 0 else '7'"], "no element '7'"),
        (["x3", "--arity", 2], "uses variable 3"),
        (["x1", "--arity", 40], "limit of 32"),
        (["median(x)"], "give the arity"),
        (["median(x)", "--arity", 2], "odd number"),
        (["median(x)", "--arity", 15], "every point"),
        ([f"median({'x1, ' * 40}x2)"], "limit is a median of 15"),
        (["missing.csv"], "cannot read missing.csv"),
    ],
)
def test_bad_expressions(wlp, words, message):
    ran = wlp("forms", "chain:3", *words)
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err
