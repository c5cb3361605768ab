"""From proved claims to the modules of a Lake project: one for all the statements, and one for each proof."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from importlib.resources import files

from lattices.errors import LimitError
from lattices.files import PathLike
from lattices.limits import OutOfTime, check_time, time_limit
from proofs.kernel.goals import statement
from proofs.kernel.theorem import Theorem, meaning
from proofs.kernel.vocabulary import NotProved
from proofs.language.claim import Claim
from proofs.language.tree import TRUE
from proofs.lean.declarations import applied
from proofs.lean.derivations import BY_ENCODING, Theorems, laws_of
from proofs.lean.names import is_plain, quoted
from proofs.lean.project import check_lean_folder, write_project
from proofs.lean.statements import CLASSES, Statements, conditions_on_n

OPTIONS = """\
namespace Wlp.Kernel
set_option autoImplicit false
set_option linter.all false
set_option linter.unusedVariables false
set_option maxHeartbeats 0
set_option maxRecDepth 1000000
universe u"""

_OWN_LAWS = {
    "modular": "IsModularLattice.sup_inf_le_assoc_of_le",
    "distributive": "DistribLattice.le_sup_inf",
    "boolean": "ComplementedLattice.exists_isCompl",
    "chains": "LinearOrder.le_total",
}


def export_lean(
    folder: PathLike, proofs: Iterable[tuple[Claim, str, Sequence[Theorem]]], *, seconds: float = math.inf
) -> dict[str, str]:
    """Write a Lake project with a theorem for each claim. Returns those that have none, with the reasons.

    Each proof is a claim, the one of the five classes in which it was proved, and the kernel's theorems for
    it, if any. Each may take ``seconds``. Writing the project needs no Lean.
    """
    check_lean_folder(folder)
    project, missing = _Project(), []
    for claim, over, theorems in proofs:
        try:
            with time_limit(seconds):
                project.add(claim, over, theorems)
        except OutOfTime:
            check_time()
            missing.append({"claim": claim.name, "reason": "the time ran out; try a longer --timeout"})
        except (NotProved, LimitError) as error:
            missing.append({"claim": claim.name, "reason": str(error)})
        except RecursionError:
            missing.append({"claim": claim.name, "reason": "its proof is nested too deeply"})
    write_project(folder, project.modules(), {"theorems": project.index, "missing": missing})
    return {entry["claim"]: entry["reason"] for entry in missing}


def handwritten() -> dict[str, str]:
    names = ("Definitions", "Background")
    return {f"Wlp.{n}": (files("proofs.lean") / f"{n}.lean").read_text(encoding="utf-8") for n in names}


class _Project:
    def __init__(self) -> None:
        self.statements, self.theorems = Statements(), Theorems()
        self.proofs: dict[str, str] = {}
        self.homes: dict[str, str] = {}  # the module of each declaration: that of the first claim to need it
        self.index: list[dict[str, str]] = []

    def modules(self) -> dict[str, str]:
        imports = [f"import {module}" for module in ("Wlp.Statements", *self.proofs)]
        axioms = [f"#print axioms {entry['theorem']}" for entry in self.index]
        root = "\n".join([*imports, "", *axioms, ""])
        return {**handwritten(), "Wlp.Statements": self.statements.text(), **self.proofs, "Wlp": root}

    def add(self, claim: Claim, over: str, theorems: Sequence[Theorem]) -> None:
        if not theorems:
            raise NotProved(f"the kernel found no proof of it, and {BY_ENCODING}")
        said = meaning(statement(claim))
        theorem = next(
            (one for one in theorems if meaning(one.formula) == said and one.holds_over(over)), None
        )
        if theorem is None:
            raise NotProved("no theorem of the kernel says what it says")
        proof = conclusion(claim, over, self.theorems.name(theorem), laws_of(theorem))
        name, module = self._names(claim.name)
        self.statements.add(name, claim, over)
        name = f"Wlp.Claims.{name}"
        self.proofs[module] = self._module(
            module, f"theorem _root_.{name}.holds : {name}.Statement.{{u}} := {proof}"
        )
        self.index.append({"claim": claim.name, "module": module, "theorem": f"{name}.holds", "over": over})

    def _names(self, claim: str) -> tuple[str, str]:
        """A new name for the claim, and one for its module that is new even where case does not count."""
        parts = [part + "'" * (part == "_root_") for part in claim.split(".")]
        while True:
            name = ".".join(part if is_plain(part) else quoted(part) for part in parts)
            if all(entry["theorem"] != f"Wlp.Claims.{name}.holds" for entry in self.index):
                break
            parts[-1] += "'"
        module = "Wlp.Proofs.Of_" + re.sub(r"[^A-Za-z0-9]", "_", claim)[:60]
        taken = {other.lower() for other in self.proofs}
        ends = ("", *(f"_{k}" for k in range(2, len(taken) + 2)))
        return name, next(module + end for end in ends if (module + end).lower() not in taken)

    def _module(self, module: str, last: str) -> str:
        declarations, imports = self.theorems.declarations, {"Wlp.Background", "Wlp.Statements"}
        waiting = declarations.used_by(last)
        while waiting:
            if (name := waiting.pop()) not in self.homes:
                self.homes[name] = module
                waiting += declarations.used_by(declarations.texts[name])
            imports.add(self.homes[name])
        own = [text for name, text in declarations.texts.items() if self.homes.get(name) == module]
        heading = "\n".join(f"import {other}" for other in sorted(imports - {module}))
        return "\n\n".join([heading, OPTIONS, *own, last, "end Wlp.Kernel\n"])


def conclusion(claim: Claim, over: str, theorem: str, laws: Sequence[str]) -> str:
    """The printed statement from the kernel's, which speaks otherwise of the class and the arity."""
    names = ["L", *"_" * len(CLASSES[over])]
    names += ["n", *"_" * (1 + len(conditions_on_n(claim.arities)))] if claim.has_arity else []
    n = "n" if claim.has_arity else str(claim.arities.start)
    setting = f"(Setting.mk L {n})"
    args, premises = [], statement(replace(claim, formula=TRUE))
    if premises is not TRUE:
        guarded = any(b.args[0].op != "true" or b.data.sort != b.data.type for b in claim.prefix)
        args = [f"v{k}" for k in range(len(claim.prefix) + guarded)]
        names += args
    while premises is not TRUE:
        args.append(f"(by have : card {setting} (all {setting}) = {n} := card_all _; omega)")
        premises = premises.args[1]
    proof = applied(theorem, setting, *(_law(law, over, setting) for law in laws), *args)
    return f"by\n  intro {' '.join(names)}\n  exact {proof}"


def _law(law: str, over: str, setting: str) -> str:
    """That the lattices of a class obey the law of a class that contains it."""
    if law == "modular" != over:
        return f"(modular_of_distributive {_law('distributive', over, setting)})"
    if law == "distributive" and over == "chains":
        return f"(distributive_of_chains (K := {setting}) ({_OWN_LAWS[over]} (L := L)))"
    own = f"({_OWN_LAWS[law]} (L := L))"
    return f"({law}_of (K := {setting}) {own})" if law in ("modular", "distributive") else own
