"""The plugin, in a project that has no configuration."""

import subprocess
import sys

CLAIMS = """
claim absorbs over lattices: forall a b: element. a & (a | b) = a
claim total over distributive: forall a b: element. a <= b or b <= a
claim successor over chains:
  forall a: element. a < 1 implies (exists b: element. a < b and (forall c: element. a < c implies b <= c))
"""


def pytest_in(folder, *more):
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", "-rA", *more]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout


def test_a_test_for_each_claim(tmp_path):
    (tmp_path / "test_laws.wlp").write_text(CLAIMS)
    (tmp_path / "other.wlp").write_text("not collected")
    out = pytest_in(tmp_path)
    assert "2 failed, 1 passed" in out
    assert "PASSED test_laws.wlp::absorbs" in out
    assert "lattice: 0 < 'a' < 1, 0 < 'b' < 1" in out
    assert "successor: undecided" in out
    assert "3 passed" in pytest_in(tmp_path, "--wlp-lattice", "chain:5")


def test_a_cited_lemma_says_why_it_fails(tmp_path):
    (tmp_path / "test_slip.wlp").write_text(
        "lemma first: forall a b: element. a & b <= a proof have a <= b\n"
        "lemma second: forall a: element. a & a <= a proof qed by first(a, a)\n"
        "claim last: forall a: element. a & a <= a proof qed by second(a)\n"
    )
    out = pytest_in(tmp_path)
    assert "1 failed" in out
    assert "to show: a <= b" in out
    assert "counterexample" in out


def test_a_file_with_an_error_or_no_claim(tmp_path):
    (tmp_path / "test_bad.wlp").write_text("claim c: forall a: elemnt. a <= 1")
    (tmp_path / "test_empty.wlp").write_text("")
    out = pytest_in(tmp_path)
    assert "2 errors" in out
    assert "test_bad.wlp:1:20: unknown sort" in out
    assert "Traceback" not in out


def test_other_tests_pay_nothing(tmp_path):
    (tmp_path / "test_plain.py").write_text(
        "import sys\n"
        "def test_light():\n"
        "    assert 'verify.pytest_plugin' in sys.modules\n"
        "    assert not {'z3', 'numpy', 'lark', 'networkx'} & set(sys.modules)\n"
    )
    assert "1 passed" in pytest_in(tmp_path)
