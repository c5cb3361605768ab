"""Which claims may not be checked on polynomials that are listed by their coefficients.

That route takes the normal forms for granted. So a claim that looks like one of them is swept by the
definition. The test reads the claim with its definitions written out, and not its name. A claim that it
passes says in ``rests_on`` what was taken for granted.
"""

from __future__ import annotations

from proofs.ground.graph import ATOMS, Term, subterms
from proofs.ground.problem import Problem
from proofs.language.tree import walk
from verify.exhaustive.domains import POLYNOMIALS


def speaks_of_normal_forms(problem: Problem) -> bool:
    """Whether the claim has polynomials, and also corners, coefficients or a form that they are said to have.

    A corner is a point of constants, or a variable that the claim compares with a bound. Coefficients are a
    set function, or a big meet or join over subsets or over a polynomial's values. And a claim gives a form
    if it says that something exists with which a polynomial agrees at all points.
    """
    bounds = problem.graph.bottom, problem.graph.top
    constant, applying, searching = set[Term](), set[Term](), set[Term]()
    telling = any(
        node.type == "setfn" or (node.op in ("bigmeet", "bigjoin") and node.data.sort == "subset")
        for node in walk(problem.claim.formula)
    )
    for term in subterms(problem.failure):
        op, args = term.op, term.args
        applies = op == "apply" and term.data.sort in POLYNOMIALS
        if op in ("bottom", "top", "named") or (
            op in ("meet", "join", "if") and constant.issuperset(args[op == "if" :])
        ):
            constant.add(term)
        if applies or not applying.isdisjoint(args):
            applying.add(term)
        if (op == "exists" and term in applying) or not searching.isdisjoint(args):
            searching.add(term)
        telling |= (
            (applies and constant.issuperset(args))
            or (op in ATOMS and any(arg.op == "entry" for arg in args) and any(arg in bounds for arg in args))
            or (op in ("bigmeet", "bigjoin") and term in applying)
            or (op == "forall" and term in searching)
        )
    return telling
