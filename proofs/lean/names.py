"""A user's names and text in Lean, where they must stay names and text."""

from __future__ import annotations

import re
from collections.abc import Container

KEYWORDS = frozenset("""
Prop Sort StateRefT Type _ abbrev add_decl_doc assert_not_exists assert_not_imported at attribute axiom bif
binder_predicate break builtin_cbv_simproc builtin_cbv_simproc_decl builtin_dsimproc builtin_dsimproc_decl
builtin_grind_propagator builtin_initialize builtin_simproc builtin_simproc_decl by by_elab calc catch
cbv_eval cbv_simproc cbv_simproc_decl class coinductive coinductive_fixpoint continue dbg_trace
declare_bitwise_int_theorems declare_bitwise_uint_theorems declare_int_theorems declare_simp_like_tactic
declare_syntax_cat declare_uint_theorems decreasing_by def deprecated_module deprecated_syntax deriving do
docs_to_verso dsimproc dsimproc_decl elab elab_rules else end eval_prec eval_prio example exists export
extends finally for forall from fun generalizing grind_annotated grind_pattern grind_propagator have haveI
hiding idbg if import in include include_str inductive inductive_fixpoint inferInstanceAs infix infixl
infixr init_grind_norm init_quot initialize instance leading_parser let letI let_delayed let_expr let_fun
let_tmp local logNamedError logNamedErrorAt logNamedWarning logNamedWarningAt macro macro_rules match
match_expr matches max_prec meta mod_cast mut mutual namespace nat_lit no_index nofun nomatch noncomputable
nonrec norm_cast_add_elim notation omit opaque open partial partial_fixpoint postfix prefix private
protected public recommended_spelling register_error_explanation register_sym_dsimp register_sym_simp
register_tactic_tag renaming repeat return run_cmd run_elab run_meta scoped seal section
set_library_suggestions set_option show show_term show_term_elab simproc simproc_decl sorry structure
suffices syntax tactic_alt tactic_extension tactic_name tactic_tag termination_by then theorem
throwNamedError throwNamedErrorAt trailing_parser try unif_hint universe unless unlock_limits unsafe unseal
until using variable where while with with_weak_namespace without_expected_type
""".split())  # fmt: skip  # noqa: SIM905
"""The words of Lean that look like names."""

RESERVED = frozenset("""
_ _root_ L n u Fin Nat NeZero True False Lattice BoundedOrder IsModularLattice DistribLattice
ComplementedLattice LinearOrder Set Perm IsLP IsWLP nth univ card const update e Statement holds
""".split())  # fmt: skip  # noqa: SIM905
"""The names that a statement may need, and that nothing may hide."""


def unused(name: str, taken: Container[str]) -> str:
    """The name as Lean reads it, with primes if it would hide another."""
    while name in RESERVED or quoted(name) in taken:
        name += "'"
    return quoted(name)


def quoted(name: str) -> str:
    return name if is_plain(name) and name not in KEYWORDS else "«" + re.sub(r"[^\w'-]", "_", name) + "»"


def is_plain(name: str) -> bool:
    return bool(re.fullmatch(r"_*[A-Za-z][A-Za-z0-9_']*", name))


def comment(text: str) -> list[str]:
    """Comments that run to the ends of their lines, in which no mark means anything."""
    return ["-- " + "".join(c if c.isprintable() else " " for c in line) for line in text.splitlines()]
