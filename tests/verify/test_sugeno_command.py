"""``wlp sugeno`` and the files that it reads."""

import csv
import io
import random

import pytest

LIST = "0,.1,.2,.3,.4,.5,.6,1"
NAMED = "a,0.3\nb c,0.6\n"
DATA = "id,b c,a\n007,1,0\n1.0,0,1\n"


@pytest.fixture
def sugeno(wlp, tmp_path):
    def run(measure, data, *words):
        (tmp_path / "m").write_bytes(measure.encode())
        (tmp_path / "d.csv").write_bytes(data.encode())
        return wlp("sugeno", tmp_path / "m", tmp_path / "d.csv", *words)

    return run


def test_columns_go_by_name_and_ids_stay_text(sugeno):
    assert sugeno(NAMED, DATA) == (0, "id,b c,a,sugeno\n007,1,0,0.6\n1.0,0,1,0.3\n", "")
    found = sugeno(NAMED, DATA, "--json").json
    assert found == {"scores": [0.6, 0.3], "criteria": ["a", "b c"], "columns": {"id": ["007", "1.0"]}}


@pytest.mark.parametrize(
    "measure",
    [
        'subset,value\n{},0\n{a},.3\n{b c},.6\n"{a,b c}",1\n',
        "{},0\n{a},.3\n{b c},.6\n{a,b c},1\n",
        "\ufeffset;mu\r\n∅;0\r\nb c;0,6\r\na;0,3\r\na + b c;1,000\r\n",
        "weight,subset,remark\n0,,none\n.3,a\n.6,b c,the most\n",
        ",0\na,30%\nb c,60%\na|b c,100%\n",
        '{"": 0, "a": 0.3, "b c": 0.6, "a, b c": 1}',
        '[[["a"], 0.3], [["b c"], 0.6]]',
        "mu = {frozenset({'a'}): 0.3, frozenset({'b c'}): 0.6}",
        ",subset,size,mobius,weight\n0,a,1,.3,.3\n1,b c,1,.6,.6\n2,a+b c,2,.1,1\n",
        "subset,Möbius\na,.3\nb c,.6\na+b c,.1\n",
        "a,b c,value\n0,0,0\n1,0,.3\n0,1,.6\n1,1,1\n",
        "a,b c,a+b c\n.3,.6,1\n",
    ],
)
def test_named_subsets_as_people_write_them(sugeno, measure):
    assert sugeno(measure, DATA, "--json").json["scores"] == [0.6, 0.3]


@pytest.mark.parametrize(
    "measure",
    [LIST, "mu\n" + LIST.replace(",", "\n"), LIST.replace(",", " "), "[0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 1]"],
)
def test_a_bare_list_needs_its_order(sugeno, measure):
    assert sugeno(measure, "0,0,1\n", "--order", "kappalab").out == "0,0,1,0.3\n"
    assert sugeno(measure, "0,0,1\n", "--order", "Rfmtool").out == "0,0,1,0.4\n"
    ran = sugeno(measure, "0,0,1\n")
    assert ran.status == 2
    assert "--order" in ran.err


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("x3,id,x1,x2\n1,0.5,0,0\n", []),
        ("3,1,2\n1,0,0\n", []),
        ("a,b,c\n0,0,1\n", []),
        ("id,a,b,c\n1,0,0,1\n", []),
        ("car,a,b,c\nRoadster,0,0,1\n", []),
        ("car,a,b,c\n007,0,0,1\n", ["--criteria", "A,B,C"]),
        ("Roadster,0,0,1\n", []),
        ("c,year,a,b\n1,1,0,0\n", ["--criteria", "a,b,c"]),
        ("a;b;c\n0,0;0;1,000\n", []),
        (",0,1,2\n0,0,0,1\n", []),
        ('"a" "b" "c"\n"Old van" 0 0 1\n', []),
        ("# x3 x1 x2\n1.0e+00 0.0e+00 0.0e+00\n", []),
    ],
)
def test_numbered_criteria_find_their_columns(sugeno, data, words):
    assert sugeno(LIST, data, "--order", "kappalab", "--json", *words).json["scores"] == [0.3]


def test_on_a_lattice_from_the_json_of_forms(wlp, sugeno):
    measure = wlp("forms", "divisors:12", "x1 & '4' | x2 & '3'", "--json").out
    assert sugeno(measure, "x1,x2\n6,1\n2,3\n", "--lattice", "divisors:12").out.split() == [
        "x1,x2,sugeno",
        "6,1,2",
        "2,3,6",
    ]


def test_a_list_by_size(sugeno):
    assert sugeno("0,.2,.7,1", "0,.9,1\n", "--order", "size").out == "0,.9,1,0.7\n"


def test_another_scale_is_noted(sugeno):
    ran = sugeno(",-5\na,-1\nb,2\na b,5\n", "a,b\n3,-4\n")
    assert ran.out == "a,b,sugeno\n3,-4,-1\n"
    assert "from -5 to 5" in ran.err


def test_no_cell_is_a_formula(sugeno):
    rows = list(csv.reader(io.StringIO(sugeno(NAMED, '@id,a,b c,sugeno\n=1+1,0,1,"x,""y"\n').out)))
    assert rows == [["'@id", "a", "b c", "sugeno", "sugeno′"], ["'=1+1", "0", "1", 'x,"y', "0.6"]]


def test_a_file_is_written_whole_or_not_at_all(sugeno, tmp_path):
    out = tmp_path / "out.csv"
    assert sugeno(NAMED, "a,b c\n" + "0,1\n" * 5000, "-o", out)[:2] == (0, "")
    ran = sugeno(NAMED, "a,b c\n" + "1,0\n" * 5000 + "1,\n", "-o", out)
    assert "line 5002, column b c: the cell is blank" in ran.err
    assert out.read_text() == "a,b c,sugeno\n" + "0,1,0.6\n" * 5000


@pytest.mark.parametrize(
    ("measure", "data", "message"),
    [
        ("a,.7\nb,.2\na b,.5\n", DATA, "{a} has 0.7, but its superset {a, b} has 0.5"),
        ("a,.1\nb,.2\na b,1\nb a,1\n", DATA, "(line 3) is given again (line 4)"),
        ('{"a": 0.1, "a": 0.2}', DATA, "given again"),
        ("a,NA\nb c,.2\n", DATA, "'NA' is not a finite number"),
        ("a,.1\nb,\n", DATA, "line 2 has only 'b'"),
        ("a,O.1\nb c,.2\n", DATA, "'O.1' is not a finite number"),
        ("a,1\nb,2\na b;\n", DATA, "line 3"),
        ("a;1\nb;2\na b;1,000\n", DATA, "could be 1.000 or 1000"),
        ("", DATA, "holds no measure"),
        ("a,.1,.2\nb c,.3,.4\n", DATA, "--column"),
        ("subset,Shapley\na,.4\nb c,.6\n", DATA, "a transform of a measure"),
        (NAMED, 'id a "b c"\n7 0\n', "this row has 2 cells"),
        ("[0, 1", DATA, "not JSON"),
        ("[" * 50000, DATA, "not JSON"),
        (NAMED, "", "holds no rows"),
        (NAMED, "a,b c\n", "no rows"),
        (NAMED, "a,bc\n0,0\n", "criterion 'b c'; did you mean 'bc'"),
        (NAMED, "a,a,b c\n0,0,0\n", "2 columns are named 'a'"),
        (NAMED, "a,b c\n0,0\nNaN,0\n", "line 3, column a: 'NaN' is not a finite number"),
        (NAMED, "a,b c\n0_1,0\n", "'0_1' is not a finite number"),
        (NAMED, "a,b c\n0,75\n", "column b c: 75 is not on the measure's scale"),
        (NAMED, "a,b c\n0,1,0,1\n", "this row has 4 cells"),
        (LIST, "year,a,b,c\n1,0,0,1\n", "--criteria"),
        (LIST, "NA,NA,NA\n0,0,1\n", "line 1"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_input_names_its_place(sugeno, measure, data, message):
    ran = sugeno(measure, data, "--order", "kappalab")
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err


def test_any_files_give_a_result_or_our_error(sugeno):
    rng, pieces = (
        random.Random(0),
        [*',;\n"{}[]:+ #', "a", "b c", "0", "1", ".3", "null", "x1", "1e999", "∅", "\t"],
    )

    def damaged(text):
        for _ in range(rng.randint(0, 3)):
            at = rng.randint(0, len(text))
            text = text[:at] + rng.choice(pieces) + text[at + rng.randint(0, 3) :]
        return text

    for _ in range(300):
        measure = rng.choice([NAMED, "0,0,1,1", '{"a": 0, "b c": 1}', "[[[1], 0], [[2], 1]]"])
        words = rng.choice([[], ["--json"], ["--lattice", "chain:2"]])
        ran = sugeno(damaged(measure), damaged(DATA), "--order", "kappalab", *words)
        assert ran.status in (0, 2), ran.err
