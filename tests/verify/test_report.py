"""The HTML report: its content, and its layout in a real browser."""

import os
import re
import shutil
import subprocess
from html.parser import HTMLParser

import pytest

from lattices import Lattice
from verify import Results, check, prove, search

NAMES = ["<b>", "a_b%", '"q"', "=1+1", "∅"]
ODD = Lattice(
    NAMES, [("∅", "<b>"), ("<b>", "a_b%"), ("a_b%", "=1+1"), ("∅", '"q"'), ('"q"', "=1+1")], name="<i>"
)
HOSTILE = """claim marked from "<u>place</u>": "<script>alert(1)</script>"
    forall a: element. a & '<b>' = a & 'a_b%'"""


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    results = check(HOSTILE, ODD)
    results += check(["decomposition.necessary", "sorted_determined"], [ODD, "chain:3"], arity="1..2")
    results += prove(
        ["psug", "forall a: element. a < 1 implies (exists b: element. a < b and b < 1 or b = 1)"]
    )
    Results(results + search("lp_forms.dnf", over="lattices")).save_report(path, command="wlp check '<x>'")
    return path


def test_users_text_stays_text(report):
    page = Page(report.read_text())
    assert not {"script", "u", "x", "img", "iframe"} & set(page.tags)
    for text in [*NAMES, "<script>alert(1)</script>", "<u>place</u>", "on <i>", "wlp check '<x>'"]:
        assert text in page.text


def test_it_needs_no_network(report):
    html = report.read_text()
    assert all(link.startswith(("#", "data:")) for link in Page(html).links)
    assert not re.search(r"url\(|@import", html)


def test_what_it_says(report):
    page = Page(report.read_text())
    assert page.tags.count("svg") == 4
    for text in [
        "∀p w.l.p. ∃m a fuzzy measure",
        "Rests on",
        "pp.dnf",
        "z3-solver",
        "sugeno(m, x) :=",
        "378 cases",
    ]:
        assert text in page.text


@pytest.mark.parametrize(
    "words", [["paper", "--lattice", "M3", "--arity", 1], ["prove", "psug"], ["search", "a <= b"]]
)
def test_each_command_writes_one(wlp, tmp_path, words):
    wlp(*words, "--report", tmp_path / "r.html")
    assert f"wlp {words[0]} " in Page((tmp_path / "r.html").read_text()).text


def test_results_draw_themselves():
    results = check("decomposition.necessary", ["N5", "chain:2"], arity=1)
    assert "<svg" in results._repr_html_()
    assert ">p(x)</text>" in results[0]._repr_svg_()
    assert results[1]._repr_svg_() is None


@pytest.mark.skipif(
    not shutil.which("chromium"), reason="Chromium is not installed, so the layout is not tested"
)
def test_it_fits_a_phone_and_prints(report, tmp_path):
    def chromium(*more):
        quiet = ["gpu", "quic", "background-networking", "component-update", "sync"]
        flags = ["--headless", "--no-first-run", f"--user-data-dir={tmp_path / 'profile'}"]
        flags += [f"--disable-{name}" for name in quiet] + ["--no-sandbox"] * (os.getuid() == 0)
        return subprocess.run(["chromium", *flags, *more], capture_output=True, text=True, timeout=120).stdout

    measure = """<iframe id=f style="width:360px;height:700px;border:0"></iframe><script>
        f.onload = () => { const d = f.contentDocument, e = d.documentElement;
          const drawn = [...d.querySelectorAll("svg")].filter(s => s.getBoundingClientRect().width > 80);
          document.title = `overflow ${e.scrollWidth - e.clientWidth}, drawn ${drawn.length}`; };
        f.srcdoc = PAGE; </script>"""
    source = repr(report.read_text()).replace("</", "<\\/")
    (tmp_path / "phone.html").write_text("<meta charset=utf-8>" + measure.replace("PAGE", source))
    assert "<title>overflow 0, drawn 4</title>" in chromium("--dump-dom", (tmp_path / "phone.html").as_uri())
    chromium(f"--print-to-pdf={tmp_path / 'r.pdf'}", report.as_uri())
    assert 2 <= len(re.findall(rb"/Type /Page\b", (tmp_path / "r.pdf").read_bytes())) <= 6
