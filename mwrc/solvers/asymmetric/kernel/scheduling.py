"""The best schedule, by column generation around `search`.

`mixing` gives the best ratio of the points so far, and a multiplier μ_k for each floor. A better
schedule, one above some `level`, must have a point with

    Σ (1 + μ_k − level·rate_price_k)·R_k − μ·floors > level·price·z.

That is a ratio above `level` with weights on the rates, and μ·floors/level added to the cost. So
the search either finds the next point, or proves that `level` bounds all schedules.

Proofs are costly, so cheaper searches go first: near the points in use, then with one sender, then
with two, then with three. As soon as one of these stages improves the mix, it starts over.

Without time sharing the floors are the branches' own, and μ is 0. The loop is then Dinkelbach's
algorithm for the cost of decoding.
"""

import numpy as np

from mwrc.model.regions import ONE, POINT, RELAY
from mwrc.solvers.asymmetric.kernel import boxes, mixing
from mwrc.solvers.asymmetric.kernel.compiler import compiled, expanded
from mwrc.solvers.asymmetric.kernel.records import Box, Branch, Mix, Schedule, Scratch
from mwrc.solvers.asymmetric.kernel.search import INSIDE, search

Work = tuple[list[Branch], Schedule, list[Box], Scratch, Mix]  # the list of boxes is the pool

_FINER = 0.1  # the search's gap as a share of `rtol`, and its factor after a round in vain
_FINEST = 1e-12  # rounding allows the search no smaller gap
_FIRST_GAP = 0.05  # the first points need not be good
_NEAR, _NEAR_BOXES = 1.2, 4  # the reach and the work of a search near a point
_COVERED_BOXES = 12  # the work in a branch that no bound needs
_MARGIN = 1 + 1e-11  # on the search's bounds, for the rounding of the weights
# Until the floors are met, the level stays just below the least ratio that they imply. The
# multipliers are doubled then, which gives a proof of infeasibility room for rounding.
_ARTIFICIAL, _BELOW_LEAST, _OVERSTATE = 0.4, 0.9, 2.0


@expanded
def find_schedule(work: Work, rtol: float) -> None:
    """Fill the schedule. The first round has no level, and takes one box of each branch."""
    branches, schedule, _, _, mix = work
    least_ratio = _least_ratio(branches, schedule)
    mixing.start(mix, schedule, _ARTIFICIAL * least_ratio)
    schedule.bound, schedule.gap, level = np.inf, _FINER * rtol, 0.0
    while True:
        # Polishing beyond `rtol` makes it likely that the first proof succeeds.
        if not (_polish(work, level / (1 + rtol / 2)) or _explore(work, level)):
            schedule.gap *= _FINER
        if not level and _lacks_a_user(schedule, mix):
            schedule.bound = 0.0
            break
        level = mixing.solve(mix) * (1 + INSIDE * rtol)
        if mixing.is_feasible(mix):
            mixing.try_schedule(mix, schedule)
        elif level > 0:
            level = _BELOW_LEAST * least_ratio
        is_spent = schedule.boxes >= schedule.max_boxes or schedule.gap < _FINEST * _FINER**2
        if is_spent or not 0 < level < schedule.bound:
            break
    if not schedule.found and schedule.bound < least_ratio:
        schedule.bound = 0.0


@expanded
def _polish(work: Work, level: float) -> bool:
    """Search near each point in use. True if that improves the mix."""
    _, schedule, _, scratch, mix = work
    improves, scratch.reach = False, _NEAR
    for column in mix.basis:
        if schedule.found and column >= mixing.FIRST_POINT:
            for j in range(POINT):
                scratch.near[j] = mix.points[column].z[j]
            improves |= _add_point(work, mix.points[column].choice, level, _NEAR_BOXES)[0]
    scratch.reach = 0.0
    return improves


@expanded
def _explore(work: Work, level: float) -> bool:
    """Search whole branches until one stage improves the mix. All stages together give a bound."""
    branches, schedule, _, _, _ = work
    improves, bound = False, level
    for senders in range(1, 4):
        for choice in range(len(branches)):
            branch = branches[choice]
            if branch.senders == senders:
                max_boxes = _COVERED_BOXES if branch.is_covered else schedule.max_boxes
                helps, proven = _add_point(work, choice, level, max_boxes)
                improves, bound = improves or helps, max(bound, 0 if branch.is_covered else proven)
        if improves and level and senders < branches[0].senders:
            return True
    schedule.bound = min(schedule.bound, bound)
    return improves


@expanded
def _add_point(work: Work, choice: int, level: float, max_boxes: int) -> tuple[bool, float]:
    """Search a branch for a point above `level`. Returns whether it helps, and a bound."""
    branches, schedule, pool, scratch, mix = work
    branch, best = branches[choice], scratch.best
    scale, shift = _weigh(branch, schedule, mix, level)
    if scale == 0:
        return False, level
    # The shift magnifies the search's gap in the schedule's bound.
    gap = schedule.gap * (schedule.cost / (schedule.cost + shift) if schedule.found else 1.0)
    gap = max(gap, _FINEST) if level else _FIRST_GAP
    left = schedule.max_boxes - schedule.boxes if level else 0
    start = level / scale / (1 + gap) / _MARGIN**2
    search(branches[choice : choice + 1], pool, scratch, start, gap, min(max_boxes, left))
    schedule.boxes += best.boxes
    bound = level + max(best.bound * scale * _MARGIN - level, 0.0) * (1 + shift / branch.circuits)
    # At the work limit a search offers no point, so that more work never gives less.
    if not best.found or (level and best.boxes >= left):
        return False, bound
    _price(branch, choice, scratch)
    return mixing.add(mix, schedule, best.point), bound


@compiled
def _least_ratio(branches: list[Branch], schedule: Schedule) -> float:
    """No schedule that meets the floors has a lower ratio than they have at the highest cost."""
    rate, cost = schedule.floors.sum() + boxes.least_rate(branches[0]), 0.0
    for branch in branches:
        decoding = rate * max(branch.rate_price[0], branch.rate_price[1], branch.rate_price[2])
        cost = max(cost, boxes.full_cost(branch) + decoding)
    return rate / cost


@compiled
def _weigh(branch: Branch, schedule: Schedule, mix: Mix, level: float) -> tuple[float, float]:
    """Pose the search for a point above `level`, with weights up to 1.

    Returns by how much the weights were scaled down, and what was added to the cost.
    """
    weights, shift, factor = branch.weights, 0.0, 1.0 if mixing.is_feasible(mix) else _OVERSTATE
    for k in range(3):  # the bound needs multipliers that are not negative
        weights[k] = factor * max(mix.duals[mixing.USER + k], 0.0)
    # With equal rates the duals are the weights 1 + μ, and the μ must not sum to less than 0.
    base = max(1 - weights.sum() / 3, 0.0) if schedule.equal_rates else 1.0
    for k in range(3):
        shift += (weights[k] + (base - 1)) * schedule.floors[k]
        weights[k] += base - level * branch.rate_price[k]
    if branch.equal_rates:
        weights[0] = weights[1] = weights[2] = weights.sum() / 3
    scale = max(weights[0], weights[1], weights[2], 0.0)
    for k in range(3):  # a rate that costs more than it brings stays at its floor
        shift += max(-weights[k], 0.0) * branch.floors[k]
        weights[k] = max(weights[k], 0.0) / scale
    shift = shift / level if shift > 0 else 0.0
    branch.is_weighted, branch.price[ONE] = True, branch.circuits + shift
    return scale, shift


@compiled
def _price(branch: Branch, choice: int, scratch: Scratch) -> None:
    """Give the search's point its branch and its true cost."""
    point = scratch.best.point
    point.choice, point.cost = choice, branch.circuits
    for j in range(RELAY + 1):
        point.cost += branch.price[j] * point.z[j]
    for k in range(3):
        point.cost += branch.rate_price[k] * point.rates[k]


@compiled
def _lacks_a_user(schedule: Schedule, mix: Mix) -> bool:
    """Whether a user who needs a rate has no link. The first round gave all others some."""
    lacks = False
    for k in range(3):
        most = 0.0
        for column in range(mixing.FIRST_POINT, mix.count):
            most = max(most, mix.points[column].rates[k])
        lacks |= most == 0 and (schedule.equal_rates or schedule.floors[k] > 0)
    return lacks
