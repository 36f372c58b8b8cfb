"""The best schedule, by column generation around `search`.

`mixing` gives the best ratio of the points so far, and a multiplier μ_k >= 0 for each floor f_k.
Take a schedule that meets the floors and whose ratio is above some `level`. Its averages have

    Σ R_k − level·cost > 0    and    Σ μ_k·(R_k − f_k) >= 0.

The sum of the two is an average over its points. So one of these points has, per unit of time,

    Σ (1 + μ_k − level·rate_price_k)·R_k > level·(its cost without decoding + μ·f/level).

That is a ratio above `level`, with weights on the rates and a shift μ·f/level of the circuits'
price. So the search either finds the next point, or proves that `level` bounds all schedules.

With equal rates R >= f, the duals w_k >= 0 of `mixing` take the place of 1 + μ_k. If Σw >= 3, then
Σ w_k·R_k − (Σw − 3)·f >= 3·R. So the same holds with μ_k = w_k − 1, whatever the signs of these.

With traffic, only Σf counts as rate, and for any w >= 0 that is at most Σ w_k·R_k − (w − 1)·f. So
it holds with μ_k = w_k − 1 too. Silence is then a point like any other, with R = 0. The shift may
be negative, but `mixing` keeps it above minus the cost of silence. No mode costs less than that.

Proofs are costly, so cheaper searches go first: near the points in use, then with one sender, then
with two, then with three. As soon as one of these stages improves the mix, it starts over.

Without time sharing the floors are the subproblems' own, and μ is 0. The loop is then Dinkelbach's
algorithm for the cost of decoding.

The functions that take `work` change its schedule, mix, pool and scratch, and the objective of its
subproblems.
"""

import numpy as np

from mwrc.model.sinrs import DOWNLINK_TIME, POINT, POWERS
from mwrc.solvers.asymmetric.kernel import mixing
from mwrc.solvers.asymmetric.kernel.compiler import compiled, expanded
from mwrc.solvers.asymmetric.kernel.constraints import duration_of, full_cost
from mwrc.solvers.asymmetric.kernel.loading import price_time
from mwrc.solvers.asymmetric.kernel.records import (
    SILENCE,
    Box,
    Instance,
    Mix,
    Point,
    Schedule,
    Scratch,
    Subproblem,
)
from mwrc.solvers.asymmetric.kernel.search import INSIDE, search

Work = tuple[list[Subproblem], Schedule, list[Box], Scratch, Mix]  # the list of boxes is the pool

_FINER = 0.1  # the search's gap as a share of `rtol`, and its factor after a round in vain
FINEST = 1e-12  # rounding allows the search no smaller gap
_FIRST_GAP = 0.05  # the first points need not be good
_NEAR, _NEAR_BOXES = 1.2, 4  # the radius and the work of a search near a point
_COVERED_BOXES = 12  # the work in a mode that no bound needs
MARGIN = 1 + 1e-11  # on the search's bounds, for the rounding of the weights
# Until the floors are met, the level stays just below the least ratio that they imply. The
# multipliers are doubled then, which gives a proof of infeasibility room for rounding.
ARTIFICIAL_SHARE, BELOW_LEAST, _OVERSTATE = 0.4, 0.9, 2.0


@expanded
def find_schedule(work: Work, instance: Instance, rtol: float) -> None:
    """Fill the schedule. The first round has the level 0, and takes one box of each mode."""
    subproblems, schedule, _, _, mix = work
    at_limits, per_nat = highest_costs(subproblems)
    least = least_ratio(sum(schedule.floors) + subproblems[0].floor_sum, at_limits, per_nat)
    mixing.start(mix, schedule, ARTIFICIAL_SHARE * least)
    schedule.bound, schedule.gap, level = np.inf, _FINER * rtol, 0.0
    if schedule.has_traffic:
        write_silence(mix.points[mixing.FIRST_POINT], instance)
        mixing.add(mix, schedule, mixing.FIRST_POINT)
        schedule.bound = sum(schedule.floors) / instance.silent_cost * MARGIN
    while True:
        # Polishing beyond `rtol` makes it likely that the first proof succeeds.
        if not (_polish(work, level / (1 + rtol / 2)) or _explore(work, level)):
            schedule.gap *= _FINER
        if level == 0 and lacks_a_user(schedule, mix):
            schedule.bound = 0.0
            break
        level = mixing.solve(mix) * (1 + INSIDE * rtol)
        if mixing.is_feasible(mix):
            mixing.try_schedule(mix, schedule)
        elif level > 0:
            level = BELOW_LEAST * least
        is_spent = schedule.boxes >= schedule.max_boxes or schedule.gap < FINEST * _FINER**2
        if is_spent or not 0 < level < schedule.bound:
            break
    if not schedule.found and schedule.bound < least:
        schedule.bound = 0.0  # it is below every schedule that meets the floors, so there is none


@expanded
def _polish(work: Work, level: float) -> bool:
    """Search near each point in use. True if that improves the mix."""
    _, schedule, _, scratch, mix = work
    improves, scratch.radius = False, _NEAR
    for column in mix.basis:
        if schedule.found and column >= mixing.FIRST_POINT and mix.points[column].mode != SILENCE:
            for j in range(POINT):
                scratch.near[j] = mix.points[column].z[j]
            improves |= _add_point(work, mix.points[column].mode, level, _NEAR_BOXES)[0]
    scratch.radius = 0.0
    return improves


@expanded
def _explore(work: Work, level: float) -> bool:
    """Search whole modes until one stage improves the mix. All stages together give a bound."""
    subproblems, schedule, _, _, mix = work
    improves, bound, waiting = False, level, len(subproblems)
    if schedule.has_traffic:  # the bound as far as silence goes
        bound = max(level, -weigh_users(schedule, mix) / mix.points[mixing.FIRST_POINT].cost)
    for senders in range(1, 4):
        for mode in range(len(subproblems)):
            if subproblems[mode].senders == senders:
                is_covered = subproblems[mode].is_covered
                max_boxes = _COVERED_BOXES if is_covered else schedule.max_boxes
                helps, proven = _add_point(work, mode, level, max_boxes)
                improves |= helps
                waiting -= 1
                if not is_covered:
                    bound = max(bound, proven)
        if improves and level > 0 and waiting > 0:
            return True
    schedule.bound = min(schedule.bound, bound)
    return improves


@expanded
def _add_point(work: Work, mode: int, level: float, max_boxes: int) -> tuple[bool, float]:
    """Search a mode for a point above `level`, and add it to the mix.

    Returns whether that can improve the mix, and a bound on the schedules as far as this mode goes.
    If the weighted ratio can pass `level` by ε, a point's surplus is at most ε·(cost + shift). Over
    its cost, that raises the bound by at most ε·(1 + shift/the least cost), or by ε if the shift is
    negative.
    """
    subproblems, schedule, pool, scratch, mix = work
    subproblem, best = subproblems[mode], scratch.best
    owed = weigh_users(schedule, mix)
    scale, lost = weigh_rates(subproblem, schedule, level)
    if scale == 0:
        return False, level
    shift = (owed + lost) / level if level > 0 else 0.0
    least_cost = min(subproblem.circuits, subproblem.downlink_circuits)
    if not least_cost + shift > 0:  # only by rounding
        return False, np.inf
    price_time(subproblem, shift)
    shift = max(shift, 0.0)
    if level == 0:
        gap, boxes_left = _FIRST_GAP, 0
    else:
        gap, boxes_left = schedule.gap, schedule.max_boxes - schedule.boxes
        if schedule.found:  # the shift magnifies the search's gap in the schedule's bound
            gap *= schedule.cost / (schedule.cost + shift)
        gap = max(gap, FINEST)
    start = level / scale / (1 + gap) / MARGIN**2
    search(subproblems[mode : mode + 1], pool, scratch, start, gap, min(max_boxes, boxes_left))
    schedule.boxes += best.boxes
    bound = level + max(best.bound * scale * MARGIN - level, 0.0) * (1 + shift / least_cost)
    # A search that spent the work budget offers no point, so that more work never gives less.
    if not best.found or (level > 0 and best.boxes >= boxes_left):
        return False, bound
    finish_point(subproblem, mode, best.point)
    column = mixing.free_column(mix)
    mix.points[column] = best.point
    return mixing.add(mix, schedule, column), bound


@compiled
def highest_costs(subproblems: list[Subproblem]) -> tuple[float, float]:
    """Of any mode: the cost at the power limits, and that of decoding one nat."""
    at_limits = per_nat = 0.0
    for subproblem in subproblems:
        price = subproblem.rate_price
        at_limits = max(at_limits, full_cost(subproblem))
        per_nat = max(per_nat, price[0], price[1], price[2])
    return at_limits, per_nat


@compiled
def least_ratio(floor_sum: float, at_limits: float, per_nat: float) -> float:
    """No schedule that meets the floors has a lower ratio than they have at the highest costs."""
    return floor_sum / (at_limits + floor_sum * per_nat)


@compiled
def weigh_users(schedule: Schedule, mix: Mix) -> float:
    """Changes `schedule.weights` to 1 + μ, and returns μ·f."""
    weights = schedule.weights
    factor = 1.0 if mixing.is_feasible(mix) else _OVERSTATE
    for k in range(3):  # the bound needs multipliers that are not negative
        weights[k] = factor * max(mix.duals[mixing.USER + k], 0.0)
    # `base` makes the duals 1 + μ. With equal rates they are that already, once they sum to 3.
    base = max(1 - sum(weights) / 3, 0.0) if schedule.equal_rates else 1.0
    if schedule.has_traffic and mix.duals[mixing.ENERGY] > 0:  # before that, there are no duals
        base = 0.0
        for k in range(3):  # so that rounding cannot give silence a surplus
            weights[k] *= MARGIN
    owed = 0.0
    for k in range(3):
        owed += (weights[k] + (base - 1)) * schedule.floors[k]
        weights[k] += base
    return owed


@compiled
def weigh_rates(subproblem: Subproblem, schedule: Schedule, level: float) -> tuple[float, float]:
    """Changes the weights of `subproblem` to the schedule's, less the price of decoding.

    Returns the factor by which they were scaled down to at most 1. A rate whose weight would be
    negative stays at its floor, and the second value is what those floors lose.
    """
    weights, lost = subproblem.weights, 0.0
    for k in range(3):
        weights[k] = schedule.weights[k] - level * subproblem.rate_price[k]
    if subproblem.equal_rates:
        weights[0] = weights[1] = weights[2] = sum(weights) / 3
    scale = max(weights[0], weights[1], weights[2], 0.0)
    for k in range(3):
        lost += max(-weights[k], 0.0) * subproblem.floors[k]
        weights[k] = max(weights[k], 0.0) / scale
    subproblem.is_weighted = True
    return scale, lost


@compiled
def finish_point(subproblem: Subproblem, mode: int, point: Point) -> None:
    """Changes `point` to have its mode and its true cost: with decoding, and without the shift."""
    cost = subproblem.circuits + subproblem.downlink_circuits * point.z[DOWNLINK_TIME]
    for j in range(POWERS):
        cost += subproblem.price[j] * point.z[j]
    cost /= duration_of(point.z)
    for k in range(3):
        cost += subproblem.rate_price[k] * point.rates[k]
    point.mode, point.cost = mode, cost


@compiled
def write_silence(point: Point, instance: Instance) -> None:
    """Changes `point` to one at which nobody sends."""
    for j in range(POINT):
        point.z[j] = 0.0
    point.rates[0] = point.rates[1] = point.rates[2] = 0.0
    point.mode, point.cost = SILENCE, instance.silent_cost


@compiled
def lacks_a_user(schedule: Schedule, mix: Mix) -> bool:
    """Whether a user who needs a rate has no link. The first round gave all others some, alone."""
    lacks = False
    for k in range(3):
        most = 0.0
        for column in range(mixing.FIRST_POINT, mix.count):
            most = max(most, mix.points[column].rates[k])
        lacks |= most == 0 and (schedule.equal_rates or schedule.floors[k] > 0)
    return lacks
