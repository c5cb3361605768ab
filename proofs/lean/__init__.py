"""Proofs as a project that Lean 4 checks. Of this package, only what prints the statements is trusted."""

from __future__ import annotations

from proofs.lean.export import export_lean
from proofs.lean.project import check_lean_folder

__all__ = ["check_lean_folder", "export_lean"]
