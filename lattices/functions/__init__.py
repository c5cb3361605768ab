"""W.l.p. functions: one at a time, with its normal forms, or all of them, listed or counted."""
