"""From the schemes' optima to who wins. Nothing here solves a problem, or words a sentence.

`summary.summarise` averages optima over channels, with the error of the solver and of the sampling.
`winners.among_best` is the one rule that then names winners. A `verdict.Verdict` holds its result.
"""
