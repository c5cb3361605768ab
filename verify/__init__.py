"""Running checks: each command of ``wlp`` that gives verdicts is one of these functions."""

from typing import TYPE_CHECKING

from lattices.lazy import on_demand

if TYPE_CHECKING:
    from proofs.counterexamples import Counterexample
    from verify.checking import check
    from verify.examining import Forms, forms
    from verify.papers import paper
    from verify.proving import prove
    from verify.replaying import Replayed, replay
    from verify.results import Result, Results
    from verify.searching import search

__all__ = [
    "Counterexample", "Forms", "Replayed", "Result", "Results",
    "check", "forms", "paper", "prove", "replay", "search",
]  # fmt: skip

if not TYPE_CHECKING:
    _HOMES = ("results.result", "replaying", "examining", "checking", "searching", "proving", "papers")
    __getattr__, __dir__ = on_demand(__name__, __all__, _HOMES), __all__.copy
