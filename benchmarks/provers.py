"""`wlp prove` beside E and Prover9, where they are installed: the same theorems, and the same time for each.

    python benchmarks/provers.py [--seconds 2] [FILE.wlp ...]

Each is timed as a whole command, start-up included, on one core. The peers get the eight lattice identities,
the bounds and the laws of the class, with ``a <= b`` as ``a & b = a`` and each definition written out. They
run in their automatic modes. E is ``eprover`` on the PATH; Prover9 is in ``LADR_BIN``, or on the PATH.
"""

from __future__ import annotations

import argparse
import os
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial, reduce
from pathlib import Path

from measuring import WLP, heading, row

from proofs import Claim, load_claims
from proofs.hypotheses import LAWS
from proofs.kernel.goals import statement
from proofs.kernel.theorem import axiom
from proofs.kernel.vocabulary import median
from proofs.language.tree import Node, Variable, unfolded

DATA = Path(__file__).parents[1] / "tests" / "data" / "claims"
LATTICE = [
    "a & b = b & a", "(a & b) & c = a & (b & c)", "a & (a | b) = a", "a & a = a", "a & 1 = a",
    "a | b = b | a", "(a | b) | c = a | (b | c)", "a | (a & b) = a", "a | a = a", "a | 0 = a",
]  # fmt: skip
TPTP = {"not": "~", "implies": "=>", "iff": "<=>", "forall": "(![{}]: {})", "exists": "(?[{}]: {})"}
LADR = {"not": "-", "implies": "->", "iff": "<->", "forall": "(all {} {})", "exists": "(exists {} {})"}


def first_order(node: Node, words: dict[str, str], names: dict[Variable, str]) -> str:
    """An operation is a function symbol, which is right where the claim begins with its ``forall``."""
    node = unfolded(node)
    op = node.op
    if op in ("forall", "exists"):
        is_element = node.data.sort == "element"
        inner = {**names, node.data: f"{'X' if is_element else 'f'}{len(names)}"}
        guard, body = node.args
        if guard.op != "true":
            body = Node("implies" if op == "forall" else "and", "formula", (guard, body))
        said = first_order(body, words, inner)
        return words[op].format(inner[node.data], said) if is_element else said
    if op in ("median", "dual_median"):
        call = Node("call", "element", node.args, median(op, ("element",) * len(node.args)))
        return first_order(call, words, names)
    args = [first_order(arg, words, names) for arg in node.args][:: -1 if op in (">", ">=") else 1]
    match op:
        case "var":
            return names[node.data]
        case "bottom" | "top":
            return op
        case "meet" | "join":
            return reduce(lambda a, b: f"{op}({a}, {b})", args)
        case "operate":
            return f"{args[0]}({', '.join(args[1:])})"
        case "=" | "!=":
            return f"({args[0]} {op} {args[1]})"
        case "<=" | ">=":
            return "(meet({0}, {1}) = {0})".format(*args)
        case "<" | ">":
            return "((meet({0}, {1}) = {0}) & ({0} != {1}))".format(*args)
        case "not":
            return f"({words[op]} {args[0]})"
    return "(" + f" {({'and': '&', 'or': '|'} | words)[op]} ".join(args) + ")"


def problem(claim: Claim, words: dict[str, str]) -> tuple[list[str], str]:
    laws = [law.formula for law in (*load_claims(LATTICE), *map(axiom, LAWS[claim.base]))]
    return [first_order(law, words, {}) for law in laws], first_order(statement(claim), words, {})


def for_e(claim: Claim) -> str:
    laws, goal = problem(claim, TPTP)
    lines = [f"fof(law{number}, axiom, {law})." for number, law in enumerate(laws)]
    return "\n".join([*lines, f"fof(goal, conjecture, {goal}).\n"])


def for_prover9(claim: Claim) -> str:
    laws, goal = problem(claim, LADR)
    listed = "".join(f"{law}.\n" for law in laws)
    return f"formulas(assumptions).\n{listed}end_of_list.\nformulas(goals).\n{goal}.\nend_of_list.\n"


def timed(
    words: list[str], text: Callable[[Claim], str], success: str, claim: Claim, seconds: float
) -> float | None:
    """The time to a proof, or None. A prover that cannot read its input is an error, and not a miss."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "problem.wlp")).write_text(text(claim), encoding="utf-8")
        start = time.perf_counter()
        try:
            ran = subprocess.run([*words, str(path)], capture_output=True, text=True, timeout=seconds)
        except subprocess.TimeoutExpired:
            return None
    if "error" in (ran.stdout + ran.stderr).lower() or "expected" in ran.stderr:
        raise RuntimeError(f"{words[0]} failed on {claim.name}:\n{ran.stderr[-1000:]}")
    return time.perf_counter() - start if success in ran.stdout else None


def provers() -> dict[str, Callable[[Claim, float], float | None]]:
    found = {"wlp": partial(timed, [WLP, "prove", "--jobs", "1"], lambda claim: claim.text, ": proved")}
    if e := shutil.which("eprover"):
        found["E"] = partial(timed, [e, "--auto", "--silent"], for_e, "SZS status Theorem")
    if prover9 := shutil.which("prover9", path=os.environ.get("LADR_BIN") or None):
        found["Prover9"] = partial(timed, [prover9, "-f"], for_prover9, "THEOREM PROVED")
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*", default=[DATA / "huntington.wlp", DATA / "textbook.wlp"])
    parser.add_argument("--seconds", type=float, default=2, help="for each prover on each theorem")
    options, found = parser.parse_args(), provers()
    for name in ("E", "Prover9"):
        if name not in found:
            print(f"{name} is not installed.")
    totals = []
    heading("Theorem", *found)
    for file in map(Path, options.files):
        claims = [claim for claim in load_claims(file) if claim.name.startswith("theorem.")]
        found["wlp"](claims[0], 60)  # the first run writes the bytecode
        table = []
        for claim in claims:
            table.append([run(claim, options.seconds) for run in found.values()])
            row(claim.name, *("-" if seconds is None else f"{seconds:.2f} s" for seconds in table[-1]))
        proved = [
            [seconds for seconds in column if seconds is not None] for column in zip(*table, strict=True)
        ]
        cells = (f"{len(own)}, in a median of {statistics.median(own):.2f} s" if own else 0 for own in proved)
        totals.append((f"{len(claims)} of {file.name}", *cells))
    heading(f"Proved within {options.seconds:g} s", *found)
    for cells in totals:
        row(*cells)


if __name__ == "__main__":
    main()
