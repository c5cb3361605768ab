"""Which terms should make a solver try a quantifier. A poor choice can lose a proof, but cannot make one."""

from __future__ import annotations

from proofs.kernel.terms import Term

_BUILT_IN = frozenset(["not", "and", "or", "=>", "=", "<=", "+", "*", "mod", "forall", "exists"])
_INCLUSIONS = ("vector.le", "subset.le", "index.le")


def triggers(quantifier: Term) -> list[list[Term]]:
    """Alternatives, each of which mentions every bound variable.

    They are the smallest terms that do so alone, or else a few that do so together. Comparisons come last,
    because there are many of them.
    """
    if quantifier.trigger:
        return [[quantifier.trigger]]
    bound, body = frozenset(quantifier.bound), quantifier.args[0]
    applications: list[Term] = []
    _collect(body, applications)
    usable = [term for term in dict.fromkeys(applications) if term.free & bound and term.free <= body.free]
    ordered = [[term] for term in usable if term.head in _INCLUSIONS and bound <= term.free]
    for candidates in ([term for term in usable if term.head not in (*_INCLUSIONS, "element.le")], usable):
        known = set(candidates)
        smallest = [
            term
            for term in candidates
            if not any(arg in known and arg.free & bound == term.free & bound for arg in term.args)
        ]
        if alone := [[term] for term in smallest if bound <= term.free]:
            return alone + [choice for choice in ordered if choice not in alone]
        if together := _cover(bound, smallest):
            return [together, *ordered]
    return []


def _collect(term: Term, found: list[Term]) -> bool:
    """List the applications that hold nothing built in, outermost first. Returns whether ``term`` is such."""
    inner: list[Term] = []
    parts = [_collect(arg, inner) for arg in term.args]
    plain = all(parts) and term.head not in _BUILT_IN
    found += [term, *inner] if plain and term.args else inner
    return plain


def _cover(missing: frozenset[Term], candidates: list[Term]) -> list[Term]:
    chosen = []
    while missing:
        useful = [term for term in candidates if term.free & missing]
        if not useful:
            return []
        best = max(useful, key=lambda term: len(term.free & missing))
        chosen.append(best)
        missing -= best.free
    return chosen
