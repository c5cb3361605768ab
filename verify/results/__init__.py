"""Verdicts with their scope, as objects, as JSON, as text and as a page."""

from verify.results.facts import Tally
from verify.results.result import FORMAT, Result, Results

__all__ = ["FORMAT", "Result", "Results", "Tally"]
