"""The search that certifies any written scheme. docs/methods.md has the argument.

`plan` turns a scheme into slots and their pieces, and `tape` turns each piece's formulas into
numbers. `kernel` interprets those, so a new scheme compiles nothing.
"""
