"""The best three rates under given capacities: a linear programme with a closed form.

Write each rate as its floor plus a spare part r_k >= 0. The constraints then read

    r_k <= a_k,    r_i + r_j <= b_ij,    r_0 + r_1 + r_2 <= t,

with the least spare capacity of each subset of users on the right. `scratch.spare` holds these by
`Constraint.subset`: a_k at k, b_ij at 3 + the third user, and t at 6.

Call `clear`, then `restrict` for each constraint, then `best_sum`.
"""

import numpy as np

from mwrc.model.regions import SUBSETS
from mwrc.solvers.asymmetric.kernel.compiler import compiled, compiled_once
from mwrc.solvers.asymmetric.kernel.records import Coefficients, Scratch, Subproblem

_WITHOUT, _ALL = 3, 6  # places in `scratch.spare`


@compiled
def clear(subproblem: Subproblem, scratch: Scratch) -> None:
    """Changes `scratch.spare`, so that only the silent users are bounded."""
    for subset in range(SUBSETS):
        scratch.spare[subset] = np.inf
    for k in range(3):
        if not subproblem.sends[k]:
            scratch.spare[k] = 0.0


@compiled
def restrict(scratch: Scratch, constraint: Coefficients, capacity: float, duration: float) -> None:
    """Changes `scratch.spare`, so that the users of `constraint` share at most `capacity`.

    Where that is less than their floors, they keep the floors. A bound can only gain by it, and
    `points` checks the floors itself.
    """
    spare = max(capacity - constraint.floor_sum * duration, 0.0)
    scratch.spare[constraint.subset] = min(scratch.spare[constraint.subset], spare)


@compiled
def best_sum(subproblem: Subproblem, scratch: Scratch, duration: float) -> float:
    """The highest weighted sum of the rates, with their floors for `duration`.

    Changes `scratch.most_spare`, and in a weighted subproblem `scratch.rates`.

    By duality, the highest plain sum is the cheapest way to cover each user by constraints: all
    three at once, one and the other pair, each alone, or half of each pair.
    """
    spare, most = scratch.spare, scratch.most_spare
    half_of_pairs = (spare[_WITHOUT] + spare[_WITHOUT + 1] + spare[_WITHOUT + 2]) / 2
    total = min(spare[_ALL], half_of_pairs)
    if subproblem.equal_rates:
        for k in range(3):
            total = min(total, 3 * spare[k], 1.5 * spare[_WITHOUT + k])
        most[0] = most[1] = most[2] = total / 3
    else:
        for k in range(3):
            most[k] = min(spare[k], spare[_WITHOUT + (k + 1) % 3], spare[_WITHOUT + (k + 2) % 3])
            total = min(total, most[k] + spare[_WITHOUT + k])
        total = min(total, most[0] + most[1] + most[2])
    if subproblem.is_weighted:
        return _weighted_rates(subproblem, scratch, duration)
    return total + subproblem.floor_sum * duration


@compiled_once
def _weighted_rates(subproblem: Subproblem, scratch: Scratch, duration: float) -> float:
    """The highest weighted sum, given `scratch.most_spare` as the a_k. Changes `scratch.rates`.

    Order the users i, j, k by weight, the highest first, and fix r_i. Of two users the heavier
    takes what it can, and the lighter gets the rest:

        r_j = min(a_j, b_ij − r_i, t − r_i),
        r_k = min(a_k, b_ik − r_i, min(b_jk, t − r_i) − r_j).

    The weighted sum is then concave and piecewise linear in r_i. One more unit of r_i gains w_i,
    and costs each of the other two at most one unit. As w_i is the highest weight, that is a loss
    only if both lose a unit, and w_i < w_j + w_k. Both lose exactly while r_j = b_ij − r_i and
    r_k = b_ik − r_i, that is, once these two values are within a_j, a_k, b_jk and t:

        r_i >= b_ij − a_j,    r_i >= b_ik − a_k,
        r_i >= (b_ij + b_ik − b_jk)/2,    r_i >= b_ij + b_ik − t.

    So user i stops at the highest of these if the others outweigh it, and otherwise takes all.
    """
    weights, spare, rates = subproblem.weights, scratch.spare, scratch.rates
    i, j, k = (0, 1, 2) if weights[0] >= weights[1] else (1, 0, 2)
    if weights[k] > weights[i]:
        i, j, k = k, i, j
    elif weights[k] > weights[j]:
        j, k = k, j
    t = spare[_ALL]
    # A rate without weight stays at its floor.
    a_i = min(scratch.most_spare[i], t) if weights[i] > 0 else 0.0
    a_j = min(scratch.most_spare[j], t) if weights[j] > 0 else 0.0
    a_k = min(scratch.most_spare[k], t) if weights[k] > 0 else 0.0
    # A pair has no more than its users have alone. That keeps each b finite.
    b_jk = min(spare[_WITHOUT + i], a_j + a_k)
    b_ik = min(spare[_WITHOUT + j], a_i + a_k)
    b_ij = min(spare[_WITHOUT + k], a_i + a_j)
    r_i = a_i
    if weights[i] < weights[j] + weights[k]:
        both_lose = max(b_ij - a_j, b_ik - a_k, (b_ij + b_ik - b_jk) / 2, b_ij + b_ik - t, 0.0)
        r_i = min(a_i, both_lose)
    r_j = min(a_j, spare[_WITHOUT + k] - r_i, t - r_i)
    r_k = min(a_k, spare[_WITHOUT + j] - r_i, min(spare[_WITHOUT + i], t - r_i) - r_j)
    floors = subproblem.floors
    rates[i] = r_i + floors[i] * duration
    rates[j] = r_j + floors[j] * duration
    rates[k] = r_k + floors[k] * duration
    return weights[0] * rates[0] + weights[1] * rates[1] + weights[2] * rates[2]
