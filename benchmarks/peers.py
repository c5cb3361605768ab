"""The same work done by other programs, where they are installed. None of them is a dependency.

Each function returns a `Run`, or None if its peer is not found. A peer that is found and then fails
is an error, so that it is never reported as missing.

| Peer | Found through |
|---|---|
| SageMath | ``SAGE_PYTHON``, a Python that can import it; else ``sage`` on the PATH |
| Mace4 | ``LADR_BIN``, the folder of ``mace4``, ``interpformat`` and ``isofilter``; else the PATH |
| UACalc | ``UACALC_CLASSPATH``, its jar or classes, with a JDK's ``java`` (11 or later) on the PATH |

SageMath and UACalc time themselves, so their start-up is left out. Mace4 is timed as a whole command.

Run alone, it prints `wlp search` beside Mace4 on the smallest counterexamples of ``operations.wlp``, both on
one core. Mace4 gets the same laws, translated from the same file.
"""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import reduce
from pathlib import Path

from measuring import WLP, command, heading, row

from proofs import Claim, load_claims
from proofs.language.tree import Node, substituted


@dataclass(frozen=True)
class Run:
    """What a peer found, and how long it took by the clock."""

    seconds: float
    answer: int


_SAGE = """
import time
try:
    import sage.all
except ImportError:  # the modular distributions, passagemath
    import sage.all__sagemath_graphs, sage.all__sagemath_combinat, sage.all__sagemath_modules
from sage.combinat.posets.poset_examples import posets
from sage.combinat.posets.posets import FinitePosets_n

start = time.perf_counter()
answer = sum(1 for _ in {items})
print("result", time.perf_counter() - start, answer)
"""

_UACALC = """
import java.util.*;
import org.uacalc.alg.*;
import org.uacalc.alg.op.*;
import org.uacalc.util.*;

public class Closure {
  public static void main(String[] args) {
    int size = Integer.parseInt(args[0]), arity = Integer.parseInt(args[1]);
    int points = (int) Math.round(Math.pow(size, arity));
    long start = System.nanoTime();
    int[] meet = new int[size * size], join = new int[size * size];
    for (int k = 0; k < size * size; k++) {
      meet[k] = Math.min(k / size, k % size);
      join[k] = Math.max(k / size, k % size);
    }
    List<Operation> operations = new ArrayList<>();
    operations.add(Operations.makeIntOperation("meet", 2, size, meet));
    operations.add(Operations.makeIntOperation("join", 2, size, join));
    List<IntArray> generators = new ArrayList<>();  // the projections, then the constants
    for (int g = 0; g < arity + size; g++) {
      int[] table = new int[points];
      for (int x = 0; x < points; x++) table[x] = g < arity ? Horner.hornerInv(x, size, arity)[g] : g - arity;
      generators.add(new IntArray(table));
    }
    BigProductAlgebra power = new BigProductAlgebra(new BasicAlgebra("chain", size, operations), points);
    int answer = new Closer(power, generators).sgClosePower().size();
    System.out.println("\\nresult " + (System.nanoTime() - start) / 1e9 + " " + answer);
  }
}
"""

_LATTICE = """
x v y = y v x.  (x v y) v z = x v (y v z).  x v (x ^ y) = x.  x v x = x.
x ^ y = y ^ x.  (x ^ y) ^ z = x ^ (y ^ z).  x ^ (x v y) = x.  x ^ x = x.
"""
_BOUNDS = "x v 0 = x.  x ^ 1 = x."
_MODULAR = "x v (y ^ (x v z)) = (x v y) ^ (x v z)."
_DISTRIBUTIVE = "x ^ (y v z) = (x ^ y) v (x ^ z)."
_BASES = {"lattices": "", "modular": _MODULAR, "distributive": _DISTRIBUTIVE}
_SYMBOLS = {"meet": "^", "join": "v", "and": "&", "or": "|", "implies": "->", "iff": "<->", "=": "="}
_OPERATIONS = Path(__file__).with_name("operations.wlp")
_MACE4_SECONDS = 25  # for each row, so that the whole takes under three minutes
_TWO_DISTRIBUTIVE = "x ^ ((y v z) v u) = ((x ^ (y v z)) v (x ^ (y v u))) v (x ^ (z v u))."


def sage_functions(size: int = 3, arity: int = 5) -> Run | None:
    """SageMath lists the w.l.p. functions of a chain, as antichains. The answer is their number.

    >>> run = sage_functions(3, 2)
    >>> run is None or run.answer == 20
    True
    """
    poset = f"posets.ChainPoset({size - 1}).product(posets.BooleanLattice({arity}))"
    return _sage(f"{poset}.antichains_iterator()")


def sage_lattices(size: int = 10) -> Run | None:
    """SageMath lists the lattices of a size, by adding bounds to posets. The answer is their number.

    >>> run = sage_lattices(6)
    >>> run is None or run.answer == 15
    True
    """
    return _sage(f"(p for p in FinitePosets_n({size - 2}) if p.with_bounds().is_lattice())")


def uacalc_closure(size: int = 3, arity: int = 4) -> Run | None:
    """UACalc closes a chain's projections and constants under meet and join. The answer is their number.

    >>> run = uacalc_closure(3, 2)
    >>> run is None or run.answer == 20
    True
    """
    java, classes = shutil.which("java"), os.environ.get("UACALC_CLASSPATH")
    if not java or not classes:
        return None
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "Closure.java")
        source.write_text(_UACALC)
        return _self_timed([java, "-cp", classes, str(source), str(size), str(arity)])


def mace4_lattices(size: int = 8) -> Run | None:
    """Mace4 lists the lattices of a size, and isofilter drops the copies. The answer is their number.

    >>> run = mace4_lattices(6)
    >>> run is None or run.answer == 15
    True
    """
    mace4, interpformat, isofilter = map(_ladr, ("mace4", "interpformat", "isofilter"))
    if not mace4 or not interpformat or not isofilter:
        return None
    start = time.perf_counter()
    problem = _formulas("assumptions", _LATTICE, _BOUNDS)
    models = _output([mace4, f"-n{size}", f"-N{size}", "-m-1"], problem, fine=(0, 3))  # 3: all were found
    distinct = _output([isofilter], _output([interpformat, "standard"], models))
    return Run(time.perf_counter() - start, distinct.count("interpretation("))


def mace4_counterexample(*, modular: bool = False) -> Run | None:
    """Mace4 finds a smallest lattice, or modular one, that is not 2-distributive. The answer is its size.

    >>> run = mace4_counterexample()
    >>> run is None or run.answer == 9
    True
    """
    mace4 = _ladr("mace4")
    if not mace4:
        return None
    start = time.perf_counter()
    problem = _formulas("assumptions", _LATTICE, _BOUNDS, _MODULAR if modular else "")
    found = _output([mace4, "-n2", "-N20"], problem + _formulas("goals", _TWO_DISTRIBUTIVE))
    return Run(time.perf_counter() - start, int(re.findall(r"interpretation\(\s*(\d+)", found)[0]))


def mace4_smallest(claim: Claim, seconds: int = _MACE4_SECONDS) -> Run | None:
    """Mace4 on a claim over a user's class. The answer is the smallest size, or 0 if the time ran out."""
    mace4 = _ladr("mace4")
    if not mace4:
        return None
    assert claim.user_class
    own = claim.prefix[len(claim.user_class.operations) :]
    closed = "".join(f"all x_{binder.data.name} " for binder in own) + _in_ladr(claim.matrix.args[1], claim)
    laws = _LATTICE, _BOUNDS, _BASES[claim.base], f"{_in_ladr(claim.user_class.laws, claim)}."
    start = time.perf_counter()
    problem = _formulas("assumptions", *laws) + _formulas("goals", f"{closed}.")
    found = _output([mace4, "-n2", "-N20", f"-t{seconds}", "-b2000"], problem, fine=(0, 5))  # 5: out of time
    sizes = re.findall(r"interpretation\(\s*(\d+)", found)
    return Run(time.perf_counter() - start, int(sizes[0]) if sizes else 0)


def _in_ladr(node: Node, claim: Claim) -> str:
    if node.op == "call":
        given = dict(zip(node.data.parameters, node.args, strict=True))
        return _in_ladr(substituted(node.data.body, given), claim)
    args = [_in_ladr(arg, claim) for arg in node.args]
    match node.op:
        case "var":
            is_own = claim.user_class and node.data in claim.user_class.operations
            return f"{'op' if is_own else 'x'}_{node.data.name}"
        case "bottom" | "top" | "true":
            return {"bottom": "0", "top": "1", "true": "$T"}[node.op]
        case "operate":
            return f"{args[0]}({', '.join(args[1:])})"
        case "forall" | "exists":
            return f"({'all' if node.op == 'forall' else 'exists'} x_{node.data.name} {args[1]})"
        case "<=":
            return f"({args[0]} ^ {args[1]} = {args[0]})"
    return reduce(lambda left, right: f"({left} {_SYMBOLS[node.op]} {right})", args)


def smallest_counterexamples(names: list[str]) -> None:
    heading("Smallest counterexample", "Size", "wlp search", "Mace4", "Ratio")
    for claim in load_claims([f"{_OPERATIONS}#{name}" for name in names] or _OPERATIONS):
        words = "search", f"{_OPERATIONS}#{claim.name}", "--max-size", "16", "--jobs", "1", "--json"
        ours = command(WLP, *words, expect='"smallest": true', runs=2)  # the first run may have to compile
        size = len(json.loads(ours.output)["results"][0]["counterexample"]["lattice"]["elements"])
        cells = ["not installed", ""]
        if (theirs := mace4_smallest(claim)) is not None:
            if theirs.answer not in (0, size):
                raise RuntimeError(f"{claim.name}: Mace4 finds size {theirs.answer}, and wlp size {size}")
            over = "over " * (not theirs.answer)
            cells = [f"{over}{theirs.seconds:.2f} s", f"{over}{theirs.seconds / ours.seconds:.2f}"]
        row(claim.description, size, f"{ours.seconds:.2f} s", *cells)


def _sage(items: str) -> Run | None:
    program = _SAGE.format(items=items)
    if python := shutil.which(os.environ.get("SAGE_PYTHON", "")):
        return _self_timed([python, "-c", program])
    if sage := shutil.which("sage"):
        return _self_timed([sage, "--python", "-c", program])
    return None


def _ladr(program: str) -> str | None:
    return shutil.which(program, path=os.environ.get("LADR_BIN") or None)


def _formulas(role: str, *formulas: str) -> str:
    return "\n".join([f"formulas({role}).", *formulas, "end_of_list.\n"])


def _self_timed(command: list[str]) -> Run:
    seconds, answer = re.findall(r"^result (\S+) (\d+)$", _output(command), re.MULTILINE)[-1]
    return Run(float(seconds), int(answer))


def _output(command: list[str], given: str = "", fine: tuple[int, ...] = (0,)) -> str:
    done = subprocess.run(command, input=given, capture_output=True, text=True)
    if done.returncode not in fine:
        raise RuntimeError(f"{command[0]} ended with status {done.returncode}: {done.stderr[-2000:]}")
    return done.stdout


if __name__ == "__main__":
    smallest_counterexamples(sys.argv[1:])
