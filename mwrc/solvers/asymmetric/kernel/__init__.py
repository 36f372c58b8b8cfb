"""The compiled branch-and-bound behind the global method.

The problem
    Maximise weights·rates/(price·z) over x = (z, rates), subject to the constraints of one of a
    region's modes, and to floors on the rates. `mwrc.model.sinrs` defines the point z and the form
    of a constraint. Rates are in nats and the cost price·z is an energy, both over the point's
    whole duration 1 + θ. So their ratio is the GEE.

Why the bound holds
    `search` covers all points that could beat the best one so far, the incumbent, by boxes [1]. It
    closes a box only with a proof that no point in it is better by more than `rtol`. There are two
    such proofs.

    1. From the corners (`boxes`). No coefficient is negative, so no point has more signal than the
       highest corner, nor less noise or cost than the lowest. This is quick, but its error is
       proportional to the box's width.
    2. From cuts (`cuts`, `relay_cuts`). A cut is a linear inequality that all feasible points of
       the box meet [2]. `simplex` adds cuts to a linear programme for the ratio, one at a time [3].
       `proofs` recomputes the bound from that programme's multipliers, so that rounding in the
       pivots can loosen it but not break it [4], and shrinks the box [5]. The error falls with the
       square of the width.

    Both rest on the best rates under given capacities (`rates`), on what `loading` reads off the
    coefficients, and on what a mode declares: its shortcuts, its implied constraints, and the modes
    that it covers. `points` turns a vertex into a candidate, and judges it by the true constraints.
    `branching` only chooses where to split a box that stays open, and cannot break a bound.

Why nothing is feasible
    A point that meets the floors has a ratio of at least their sum over the cost at full power.
    Until one is found, half of that stands in for the incumbent. If the bound then ends below that
    least ratio, no point meets the floors. `scheduling` argues likewise for schedules. Without
    floors, the first trial point of each mode carries data if any of its points does.

Schedules
    With time sharing, `scheduling` calls that search with weights on the rates, and `mixing` finds
    the best shares of time for the points found: column generation [6]. `policies` does the same
    for many states of one link.

`records` lays out the data, `loading` fills it for one instance, `constraints` evaluates one
constraint, and `rates` finds the best rates under all of them. Compiled code does not allocate, so
most functions work in place. Each says what it changes.

They use `sum(array)`. With `array.sum()`, numba would load SciPy whenever it loads the search.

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
