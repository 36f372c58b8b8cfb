"""Tables in, figures out. Nothing here solves a problem or knows a path.

A `draw_…` function draws a table on a `Panel`, which wraps any axes. A rule's function puts
panels on a `Canvas` and returns its `Files`; a notebook's `plot_…` function draws the same on the
user's axes. matplotlib is imported inside functions, because the Snakefile imports these modules.
"""
