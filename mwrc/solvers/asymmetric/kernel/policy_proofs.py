"""The bound on every schedule for many states of a link.

By the argument in `scheduling`, a schedule above `level` has a policy whose mean surplus

    Σ w_k·R_k − level·cost

is above μ·f, for the weights w = 1 + μ. In that mean the states decouple: the best policy gives
each state the point with its own highest surplus. If those are at most s_i, every schedule has

    mean sum rate − level·mean cost <= mean(s_i) − μ·f.

So its ratio is at most `level`, plus the right side over the least cost if that side is above 0.

`search` maximises a ratio, not a surplus. But a point's surplus is above s exactly if

    Σ w_k·R_k/(cost + s/level) > level.

So one search, with the circuits' price shifted by s/level, either finds a better point than the
state has, or proves that there is none. It is asked for a little more than the state has. That
keeps the shifted price above 0, and gives the proof room.
"""

from mwrc.model.arrays import Floats
from mwrc.solvers.asymmetric.kernel import pacing, scheduling
from mwrc.solvers.asymmetric.kernel.compiler import compiled, expanded
from mwrc.solvers.asymmetric.kernel.loading import load_modes, price_time
from mwrc.solvers.asymmetric.kernel.records import Coefficients, Instance, Point, Policies, Schedule
from mwrc.solvers.asymmetric.kernel.scheduling import Work
from mwrc.solvers.asymmetric.kernel.search import search

# By state: its instance, its constraints, its prices by mode, and its points.
States = tuple[list[Instance], list[list[Coefficients]], Floats, list[Policies]]


@expanded
def lower_the_bound(
    work: Work, states: States, column: int, level: float, room: float, owed: float
) -> float:
    """Improve the policy in `column` until no state can gain more than `room`. `owed` is μ·f.

    Returns its mean surplus. The schedule's bound falls only if every search finished its proof.
    """
    subproblems, schedule, _, _, _ = work
    instances, coefficients, prices, policies = states
    total, least_cost, is_proven = 0.0, 0.0, True
    for state in range(len(instances)):
        if schedule.is_interrupted:
            is_proven = False
            break
        load_modes(subproblems, instances[state], coefficients[state], prices[state])
        # A state's surplus only rises, so the proofs for its earlier modes still hold.
        for mode in range(len(subproblems) - 1, -1, -1):  # few senders first: they are quick
            if not _prove_mode(work, mode, policies[state], column, level, room):
                is_proven = False
        total += surplus_of(schedule, policies[state].points[column], level)
        least_cost += instances[state].silent_cost

    mean = total / len(instances)
    if is_proven:
        most_surplus = mean + room  # mean(s_i)
        excess = max(most_surplus - owed, 0.0) / (least_cost / len(instances))
        schedule.bound = min(schedule.bound, level + excess)
    return mean


@expanded
def _prove_mode(
    work: Work, mode: int, own: Policies, column: int, level: float, room: float
) -> bool:
    """True if no point of this mode beats the state's point in `column` by more than `room`.

    A better point takes that one's place. Its surplus starts at no less than that of silence, so
    the shifted price of time stays above 0.
    """
    subproblems, schedule, pool, scratch, _ = work
    subproblem, best = subproblems[mode], scratch.best
    scale = scheduling.weigh_rates(subproblem, schedule, level)[0]
    if scale == 0:  # without a rate that pays, silence is as good
        return True
    if subproblem.is_covered:  # it has its bound in another mode
        return True
    surplus, cost = surplus_of(schedule, own.points[column], level), own.points[column].cost
    while True:
        price_time(subproblem, (surplus + room) / level)
        gap = pacing.search_gap(room, surplus + room + level * cost)
        start = level / scale / (1 + gap) / scheduling.MARGIN**2
        boxes_left = schedule.max_boxes - schedule.boxes
        search(subproblems[mode : mode + 1], pool, scratch, start, gap, boxes_left)
        schedule.boxes += best.boxes
        can_go_on = False
        if best.found:
            scheduling.finish_point(subproblem, mode, best.point)
            # A dearer point makes the next gap finer, and a better one raises the price.
            can_go_on, cost = best.point.cost > cost, max(best.point.cost, cost)
            if surplus_of(schedule, best.point, level) > surplus:
                own.points[column], surplus = best.point, surplus_of(schedule, best.point, level)
                can_go_on = True
        if best.bound * scale * scheduling.MARGIN <= level:
            return True
        if not can_go_on or schedule.boxes >= schedule.max_boxes:
            return False


@compiled
def surplus_of(schedule: Schedule, point: Point, level: float) -> float:
    w, rates = schedule.weights, point.rates
    return w[0] * rates[0] + w[1] * rates[1] + w[2] * rates[2] - level * point.cost
