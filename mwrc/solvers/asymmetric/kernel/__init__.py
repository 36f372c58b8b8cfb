"""The compiled branch-and-bound behind the global method.

It maximises sum rate/cost over x = (z, rates), where z is the point of `mwrc.model.regions` and
the cost is price·z. The box with the highest bound goes first [1]. `boxes` reduces it by what its
corners imply. `cuts` relaxes its limits to linear inequalities [2], which `simplex` adds one at a
time to a linear programme for the ratio [3]. `points` turns a vertex into a feasible point.
`proofs` derives bounds from the multipliers, safe against rounding [4], and reduces the box again
[5]. `branching` splits it. `search` is the loop, and `records` lays out the data.

With time sharing, `scheduling` calls that search with weights on the rates, and `mixing` finds the
best shares of time for the points found: column generation [6].

[1] R. Horst, H. Tuy, Global Optimization: Deterministic Approaches, 3rd ed., Springer, 1996.
[2] G. P. McCormick, "Computability of global solutions to factorable nonconvex programs: Part I",
    Mathematical Programming 10, 147–175, 1976.
[3] A. Charnes, W. W. Cooper, "Programming with linear fractional functionals", Naval Research
    Logistics Quarterly 9, 181–186, 1962.
[4] A. Neumaier, O. Shcherbina, "Safe bounds in linear and mixed-integer linear programming",
    Mathematical Programming 99, 283–296, 2004.
[5] H. S. Ryoo, N. V. Sahinidis, "A branch-and-reduce approach to global optimization", Journal of
    Global Optimization 8, 107–138, 1996.
[6] G. B. Dantzig, P. Wolfe, "Decomposition principle for linear programs", Operations Research 8,
    101–111, 1960.
"""
