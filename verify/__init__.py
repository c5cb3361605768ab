"""Running checks: each command of ``wlp`` that gives verdicts is one of these functions."""

from typing import TYPE_CHECKING

from lattices.lazy import on_demand

if TYPE_CHECKING:
    from proofs.counterexamples import Counterexample
    from verify.api.check import check
    from verify.api.forms import Forms, forms
    from verify.api.paper import paper
    from verify.api.prove import prove
    from verify.api.replay import Replayed, replay
    from verify.api.search import search
    from verify.results import Result, Results

__all__ = [
    "Counterexample", "Forms", "Replayed", "Result", "Results",
    "check", "forms", "paper", "prove", "replay", "search",
]  # fmt: skip

if not TYPE_CHECKING:
    _HOMES = (
        "results.result",
        "api.replay",
        "api.forms",
        "api.check",
        "api.search",
        "api.prove",
        "api.paper",
    )
    __getattr__, __dir__ = on_demand(__name__, __all__, _HOMES), __all__.copy
