"""W.l.p. functions: expressions, enumeration, counting, normal forms and the Sugeno integral."""
