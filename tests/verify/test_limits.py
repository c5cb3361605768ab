"""Past a limit the answer is a clear refusal, or `undecided`, within 4 GiB."""

import pytest

SWEEP = ["--engine", "exhaustive", "--timeout", 20]
DOUBLING = "def d0(a: element) = a & (a | 'x')\n" + "".join(
    f"def d{k + 1}(a: element) = d{k}(d{k}(a))\n" for k in range(40)
)


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        (["check", "pp", "--lattice", "boolean:200"], 2, "8,192"),
        (["prove", "pp", "--arity", 40], 2, "limit of 32"),
        (["check", "(" * 50_000 + "a" + ")" * 50_000 + " = a", "--lattice", "N5"], 2, "200"),
        (["check", "pp.dnf", "--lattice", "chain:3", "--arity", 30], 3, "too many to write out"),
        (["check", "sorted_determined", "--lattice", "chain:3", "--arity", 20], 3, "too many to write out"),
        (["check", "decomposition.sufficient", "--lattice", "boolean:8", "--arity", 32, *SWEEP], 3, "try"),
        (
            ["check", "nondecreasing", "--lattice", "partitions:6", "--arity", 9, "--engine", "exhaustive"],
            3,
            "too many",
        ),
        (["check", "idempotence.from_sugeno", "--lattice", "M3*boolean:2", "--arity", 3, *SWEEP], 3, "about"),
        (["prove", "pp.dnf", "--arity", 32], 0, "proved"),
    ],
    ids=lambda value: value[1][:20] if isinstance(value, list) else "",
)
def test_refusals(start, words, status, cause):
    process = start(*words)
    out, err = process.communicate(timeout=120)
    assert (process.returncode, "Traceback" in err) == (status, False)
    assert cause in out + err


def test_definitions_that_double_forty_times(start):
    claim = DOUBLING.replace("'x'", "a & a | 0") + "claim c: forall a b: element. d40(a | b) <= a | b"
    process = start("check", claim, "--lattice", "N5", "--timeout", 3)
    out, err = process.communicate(timeout=120)
    assert (process.returncode, err) in ((0, ""), (3, ""))
    assert out.startswith("c: ")
