"""Sequence[Facts] as one HTML page that needs no network, or as a fragment for a notebook."""

from __future__ import annotations

import platform
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from typing import Any

import jinja2
from markupsafe import Markup

from proofs.counterexamples.display import grids, hasse, picture, shown_values
from proofs.language.notation import definition_html, to_html
from proofs.language.tree import walk
from verify.results import text
from verify.results.facts import Facts
from verify.results.overview import Row, findings, rows_of, totals

_PACKAGES = ("wlp-verify", "z3-solver", "numpy", "networkx")


def page(results: Sequence[Facts], notes: Sequence[str], command: str) -> str:
    used = (*_PACKAGES, *{str(result.rechecked_by) for result in results if result.rechecked_by})
    versions = {"Python": platform.python_version()} | {package: _version(package) for package in used}
    return _render("page.html", results, notes=notes, command=command, versions=versions)


def fragment(results: Sequence[Facts]) -> str:
    return _render("notebook.html", results)


def _render(template: str, results: Sequence[Facts], **more: Any) -> str:
    rows = rows_of(results)
    calls = (node for row in rows for node in walk(row.claim.formula) if node.op == "call")
    definitions = dict.fromkeys(Markup(definition_html(node.data)) for node in calls)
    return (
        _templates()
        .get_template(template)
        .render(
            rows=rows, totals=totals(rows), findings=list(findings(rows)), definitions=definitions, **more
        )
    )


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("verify.results"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals.update(
        text=text,
        grids=grids,
        hasse=hasse,
        shown_values=shown_values,
        checks_by_lattice=_checks_by_lattice,
        formula=lambda claim: Markup(to_html(claim.formula)),
        picture=lambda example: Markup(picture(example) or ""),
    )
    return templates


def _checks_by_lattice(row: Row) -> Iterator[tuple[str | None, str]]:
    """Each lattice on which something holds, with the arities and the cases that each engine covered."""
    holding = [
        result for result in row.finite if result.verdict == "holds" and not (result.sizes or result.witness)
    ]
    for lattice in dict.fromkeys(result.lattice for result in holding):
        own, parts = [result for result in holding if result.lattice == lattice], []
        for method in dict.fromkeys(result.method for result in own):
            results = [result for result in own if result.method == method]
            arities = [
                result.arity for result in results if isinstance(result.arity, int) and row.claim.has_arity
            ]
            cases = sum(result.cases or 0 for result in results)
            rests_on = sorted({name for result in results for name in result.rests_on})
            parts.append(
                method
                + " for its class" * all("class" in result.shortcuts for result in results)
                + (f" at {text.arities_words(arities)}" if arities else "")
                + (f", {text.counted(cases, 'case')}" if cases else "")
                + (f", resting on {', '.join(rests_on)}" if rests_on else "")
            )
        yield lattice, "; ".join(parts)


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:
        return "not installed as a package"
