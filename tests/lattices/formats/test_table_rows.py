import csv
import io

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from lattices import InputError
from lattices.formats.table import csv_cell, read_rows, split_rows

TABLE = [["name", "value"], ["007", "1.0"], ["NA", "é"]]


@pytest.mark.parametrize(
    "raw",
    [
        "name,value\n007,1.0\nNA,é".encode(),
        "name;value\r\n007;1.0\r\nNA;é\r\n".encode("utf-8-sig"),
        "name\tvalue\r007\t1.0\rNA\té\r".encode("utf-16"),
        "name|value\n007|1.0\nNA|é\n".encode("utf-16-le"),
        "sep=:\nname:value\n007:1.0\nNA:é\n".encode("cp1252"),
        'A title,,\n,,\n# a "remark, this\n name , value,\n\n"007" , "1.0" ,\nNA,é,\n#end\n\x1a'.encode(),
        ",,\n,name,value\n,007,1.0\n,NA,é\n".encode(),
    ],
)
def test_the_way_of_saving_changes_nothing(tmp_path, raw):
    path = tmp_path / "table.csv"
    path.write_bytes(raw)
    assert [cells for _, cells in read_rows(path)] == TABLE


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("0,5;0,25\n1;0,75", [(1, ["0,5", "0,25"]), (2, ["1", "0,75"])]),
        ("(0,0)\t(0,1)", [(1, ["(0,0)", "(0,1)"])]),
        ('a,"b;c"\n"d\ne",f\ng,h', [(1, ["a", "b;c"]), (2, ["d\ne", "f"]), (4, ["g", "h"])]),
        ("a,b\n#N/A,3", [(1, ["a", "b"]), (2, ["#N/A", "3"])]),
        ("value\n1\n2", [(1, ["value"]), (2, ["1"]), (3, ["2"])]),
        ("1\n2,3", [(1, ["1"]), (2, ["2", "3"])]),
        ("'a',''", [(1, ["'a'", "''"])]),
        ("", []),
    ],
)
def test_rows_and_their_lines(text, rows):
    assert list(split_rows(text, "t")) == rows


def test_guesses_are_noted(tmp_path):
    path, notes = tmp_path / "t.csv", []
    path.write_bytes(b"Survey\na,\xe9\n")
    list(read_rows(path, notes))
    assert "Windows-1252" in notes[0] and "'Survey', was taken as a title" in notes[1]


def test_an_open_quote_is_refused_with_its_line():
    with pytest.raises(InputError, match="t, line 2: a quoted cell"):
        list(split_rows('a,b\n"c,d\ne,f\n', "t"))


def test_a_workbook_is_named(tmp_path):
    (tmp_path / "t.csv").write_bytes(b"PK\x03\x04\0\0")
    with pytest.raises(InputError, match="workbook"):
        list(read_rows(tmp_path / "t.csv"))


@given(st.lists(st.text("'\"=+-@#;,|\t\r\n \\a\0\ufeff∅", min_size=1, max_size=5), min_size=2, max_size=2))
@example(["'=1", '\'"\\t"'])
@example(["a;=1+1", "sep=;"])
def test_written_cells_are_no_formulas_and_read_back(row):
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows([["x", "y"], map(csv_cell, row)])
    for separator in ",;":
        for cells in csv.reader(io.StringIO(out.getvalue()), delimiter=separator):
            assert not any(cell.lstrip(" ").startswith(tuple("=+-@\t\r")) for cell in cells)
    assert [cells for _, cells in split_rows(out.getvalue(), "t")] == [["x", "y"], row]
