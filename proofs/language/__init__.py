"""The claim language: grammar, sort checker, printer and the plain evaluator."""
