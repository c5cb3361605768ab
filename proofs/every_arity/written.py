"""A written proof with its names resolved and its sorts checked: the cases, and the lines of each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import takewhile

from lattices.errors import nearest
from proofs.kernel.bounds import by_bounds
from proofs.kernel.goals import cases, statement
from proofs.kernel.theorem import Let
from proofs.kernel.vocabulary import axioms, side_conditions
from proofs.language.checker import Checker, Scope
from proofs.language.claim import Claim, Origin
from proofs.language.documents import import_hint
from proofs.language.printer import to_text
from proofs.language.syntax import Syntax
from proofs.language.tree import Definition, Node, Variable, value, walk


@dataclass(frozen=True)
class Citation:
    """A result, with values for its leading variables. None leaves one quantified."""

    result: Claim
    values: tuple[Node | None, ...]
    place: str


@dataclass(frozen=True)
class Line:
    """A ``have``, or with no ``formula`` the ``qed``, which a proof may leave unwritten."""

    place: str
    text: str
    formula: Node | None
    citations: tuple[Citation, ...] = ()
    witnesses: tuple[Node, ...] = ()


@dataclass(frozen=True)
class Case:
    """A proof with no induction is one case, with no ``name``."""

    name: str
    goal: Node
    steps: tuple[Let | Line, ...]
    qed: Line


@dataclass(frozen=True)
class Written:
    goal: Node
    cases: tuple[Case, ...]
    variable: Variable | None = None
    """That of the induction."""
    strong: bool = False

    @property
    def citations(self) -> list[Citation]:
        lines = (line for case in self.cases for line in (*case.steps, case.qed) if isinstance(line, Line))
        return [citation for line in lines for citation in line.citations]


def leading(formula: Node, op: str) -> list[Variable]:
    return [formula.data, *leading(formula.args[1], op)] if formula.op == op else []


def opened(goal: Node, scope: Scope) -> tuple[Node, Scope]:
    """The conclusion of a goal, and the names that its proof may use."""
    while goal.op in ("forall", "implies", "let"):
        if goal.op != "implies":
            scope = {**scope, goal.data.name: goal.data}
        goal = goal.args[1]
    return goal, scope


def citable(claim: Claim) -> dict[str, Claim]:
    """The axioms, the imports, and the results before it in its file. So no proof can rest on itself."""
    if not (origin := claim.origin):
        return axioms()
    earlier = takewhile(lambda pair: pair[1].origin is not origin, origin.file.results.items())
    return axioms() | origin.file.imported | dict(earlier)


def definitions_for(origin: Origin) -> dict[str, Definition]:
    """Those that a proof may use. An import serves each proof of its file, so it can be pasted with one."""
    imported = {name: each for file in origin.file.imports for name, each in file.definitions.items()}
    laws = {name: each.laws.data for name, each in origin.file.classes.items()}
    return {**side_conditions(), **laws, **imported, **origin.definitions}


def written(claim: Claim) -> Written:
    """The proof under a claim; with none, a proof of no lines. A mistake in it is an `InputError`."""
    return _written(claim, claim.formula, claim.origin)


@lru_cache(maxsize=1024)
def _written(claim: Claim, *identity: object) -> Written:
    """Equal claims can stand in different files, so the cache is keyed by their `identity` too."""
    return _Reader(claim).proof()


class _Reader:
    def __init__(self, claim: Claim) -> None:
        assert claim.origin
        self.claim, self.origin, self.source = claim, claim.origin, claim.origin.file.document.source
        self.checker, self.citable = Checker(self.source), citable(claim)

    def proof(self) -> Written:
        origin, goal = self.origin, statement(self.claim)
        start, *lines = origin.proof.children if origin.proof else origin.syntax.children[:1]
        place = self.source.place(start.start_pos)
        if not lines or lines[0].rule != "induction":
            return Written(goal, (self._case("", goal, lines, place),))
        strong, _, name = lines[0].children
        variable = {bound.name: bound for bound in leading(goal, "forall")}.get(name)
        sorts = ("subset",) if strong else ("wlp", "lp", "subset")
        if variable is None or variable.sort not in sorts:
            kind = "strong induction" if strong else "induction"
            raise self.source.error(
                name,
                f"{kind} is on a leading variable of the statement, of sort {' or '.join(sorts)}"
                + "; for an induction on the arity, state a lemma about each subset of N" * (name == "n"),
            )
        needed = cases(goal, variable, strong=bool(strong))
        blocks: dict[str, list[Syntax]] = {case: [] for case in needed}
        places, current = dict.fromkeys(needed, self.source.place(lines[0].start)), list(needed)
        for line in lines[1:]:
            if line.rule != "case":
                for case in current:
                    blocks[case].append(line)
                continue
            for word in line.children[1:-1]:
                if word not in needed:
                    raise self.source.error(word, f"the cases of this induction are {', '.join(needed)}")
            current = [case for case in needed if case in line.children[1:-1]]
            places |= dict.fromkeys(current, self.source.place(line.start))
        parts = (self._case(case, needed[case], blocks[case], places[case]) for case in needed)
        return Written(goal, tuple(parts), variable, bool(strong))

    def _case(self, name: str, goal: Node, lines: Sequence[Syntax], place: str) -> Case:
        conclusion, scope = opened(goal, definitions_for(self.origin))
        steps: list[Let | Line] = []
        for line in lines:
            if line.rule in ("induction", "case"):
                raise self.source.error(line, "only a proof that begins with 'induction on' has cases")
            if line.rule == "qed":
                if line is not lines[-1]:
                    raise self.source.error(line, "qed is the last line of a proof or of a case")
                return Case(name, goal, tuple(steps), self._line(line, None, conclusion, scope))
            if line.rule == "let":
                term = self._checked(line.children[2], scope)
                if term.type in ("formula", "number", "family"):
                    raise self.source.error(line, f"let cannot name a {term.type}; use a def")
                variable = Variable(self.checker.own_name(line.children[1]), term.type)
                steps.append(Let(variable, term))
                scope = {**scope, variable.name: variable}
            else:
                formula = self._checked(line.children[1], scope, "formula")
                steps.append(self._line(line, formula, *opened(formula, scope)))
                scope = {**scope, **{bound.name: bound for bound in leading(formula, "exists")}}
        return Case(name, goal, tuple(steps), Line(place, to_text(self.claim.matrix), None))

    def _checked(self, syntax: Syntax, scope: Scope, type_: str = "") -> Node:
        node = self.checker.expect(syntax, scope, type_) if type_ else self.checker.infer(syntax, scope)
        for part in walk(node):
            if part.op == "tuple" and list(self.claim.arities) != [count := len(part.args)]:
                raise self.source.error(
                    syntax,
                    f"this applies a function to {count} elements, but the claim is not at arity {count}",
                )
        return by_bounds(node, frozenset(scope))

    def _line(self, line: Syntax, formula: Node | None, conclusion: Node, scope: Scope) -> Line:
        *_, witnesses, citations = line.children
        given, wanted = witnesses.children if witnesses else [], leading(conclusion, "exists")
        if len(given) > len(wanted):
            raise self.source.error(
                given[len(wanted)],
                f"what is to be shown begins with {len(wanted)} 'exists', so this is no witness",
            )
        text = to_text(self.claim.matrix)
        if formula:
            text = " ".join(self.source.text[line.children[1].start : line.children[1].end].split())
        return Line(
            self.source.place(line.start),
            text,
            formula,
            tuple(self._citation(citation, scope) for citation in (citations.children if citations else ())),
            tuple(self._checked(term, scope, bound.type) for term, bound in zip(given, wanted, strict=False)),
        )

    def _citation(self, citation: Syntax, scope: Scope) -> Citation:
        name, *given = citation.children
        if (result := self.citable.get(name)) is None:
            raise self.source.error(name, self._unknown(str(name)))
        # The operations of a class are not written: they are those of the claim's own class.
        operations = result.user_class.operations if result.user_class else ()
        given, wanted = given[:-1], [binder.data for binder in result.prefix[len(operations) :]]
        if len(given) > len(wanted):
            names = ", ".join(variable.name for variable in wanted) or "none"
            raise self.source.error(
                given[len(wanted)], f"too many values: the variables of {name} are {names}"
            )
        values = [
            None if self.source.text[term.start : term.end] == "_" else self._checked(term, scope, bound.type)
            for term, bound in zip(given, wanted, strict=False)
        ]
        return Citation(result, (*map(value, operations), *values), self.source.place(name.start_pos))

    def _unknown(self, name: str) -> str:
        if name == self.origin.name:
            return f"{name} cannot cite itself"
        if name in self.origin.file.results:
            return f"{name} comes later in the file, and a proof may cite only what comes before it"
        hint = import_hint("lemma|claim", name) or nearest(name, self.citable)
        hint = hint or "; `wlp claims FILE` lists what a file's proofs may cite"
        return f"no axiom, earlier result or imported result is named {name}{hint}"
