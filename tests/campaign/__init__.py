"""Random claims, put to every engine and compared with the plain evaluator. See docs/testing.md."""
