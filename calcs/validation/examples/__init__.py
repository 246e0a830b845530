"""Worked examples. Every module of this package lists some as `EXAMPLES`, and the validation record runs them all."""
