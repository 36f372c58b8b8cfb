"""The language in which a scheme is written. docs/schemes.md is its manual.

A user's keys become `Formulas` in `define`. `unrolling` gives their meaning, as `Sum`s that are
only ever interpreted. No formula is executed.
"""
