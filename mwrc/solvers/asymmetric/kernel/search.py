"""Best-first branch-and-bound over boxes of z and the rates."""

import heapq

import numpy as np

from mwrc.model.regions import AMPLIFIES
from mwrc.model.sinrs import ONE, POINT, RELAY
from mwrc.solvers.asymmetric.kernel import (
    boxes,
    branching,
    constraints,
    cuts,
    points,
    proofs,
    rates,
    relay_cuts,
    simplex,
)
from mwrc.solvers.asymmetric.kernel.arithmetic import dot
from mwrc.solvers.asymmetric.kernel.compiler import compiled, compiled_once
from mwrc.solvers.asymmetric.kernel.records import SIZE, Box, Scratch, Subproblem

_MAX_PIVOTS = 300
_LOW_RATE = 0.1  # above it, the cut to the power split costs more than it saves
INSIDE = 0.99  # aim for this share of the gap, so that the proof's own error fits in the rest
_AS_A_SPLIT = 0.75  # a side that shrinks below this share needs no split


@compiled_once
def search(
    subproblems: list[Subproblem],
    pool: list[Box],
    scratch: Scratch,
    start: float,
    rtol: float,
    max_boxes: int,
) -> None:
    """Find the best point of all `subproblems` to within `rtol`, and a bound on all their points.

    Both go into `scratch.best`. It changes all else in `scratch` but `near` and `radius`, and the
    boxes in `pool`. A `start` above 0 is the ratio to beat. The bound holds even if the search
    stops early, at `max_boxes` or with a full pool: it is the highest of the incumbent, of the
    boxes that were closed, and of those that are still open.
    """
    best = scratch.best
    best.start, best.rtol = start, rtol
    _find_first_incumbent(subproblems, scratch)
    if best.ratio == 0:  # no data can flow
        return
    queue = [
        (-np.inf, mode) for mode in range(len(subproblems)) if subproblems[mode].has_all_senders
    ]
    for _, mode in queue:  # each entry is (−bound, place in the pool), so the highest comes first
        boxes.whole_box(subproblems[mode], pool[mode], mode, scratch)
    # Closed boxes form a chain of free places in the pool. It ends at the first unused one.
    free = unused = len(subproblems)
    closed_bound = 0.0

    while queue and -queue[0][0] > best.ratio * (1 + best.rtol):
        is_first_visit = queue[0][0] == -np.inf  # without it there would be no finite bound
        if (best.boxes >= max_boxes and not is_first_visit) or free == len(pool):
            break
        negated_bound, place = heapq.heappop(queue)
        box = pool[place]
        subproblem = subproblems[box.mode]
        best.boxes += 1

        # Bound the box, and close it if it cannot beat the incumbent by enough.
        bound = min(-negated_bound, boxes.tighten(subproblem, box, scratch))
        is_accurate = False
        if bound > best.ratio * (1 + best.rtol) and not branching.is_ill_conditioned(box):
            proven, is_accurate = _relax(subproblem, box, scratch)
            bound = min(bound, proven)
        if bound <= best.ratio * (1 + best.rtol):
            closed_bound = max(closed_bound, bound)
            box.next_free, free = free, place
            continue

        # Shrink it. That may do as much as a split.
        level = best.ratio * (1 + INSIDE * best.rtol)
        if not is_accurate:  # rounding got in the way: smaller boxes, and a fresh start
            box.has_basis = False
            branching.score_by_corners(subproblem, box, scratch)
        elif level < simplex.value(box):
            side = branching.branching_variable(scratch)
            width = box.high[side] - box.low[side]
            proofs.shrink(subproblem, box, scratch, level)
            closed_bound = max(closed_bound, level)  # of the part that was cut off
            if box.high[side] - box.low[side] < _AS_A_SPLIT * width:
                heapq.heappush(queue, (-bound, place))
                continue

        # Split it.
        sibling = free
        if sibling == unused:
            free = unused = unused + 1
        else:
            free = pool[sibling].next_free
        pool[sibling] = box
        side, middle = branching.split(box, scratch)
        box.high[side] = pool[sibling].low[side] = middle
        heapq.heappush(queue, (-bound, place))
        heapq.heappush(queue, (-bound, sibling))

    open_bound = -queue[0][0] if queue else 0.0
    best.bound = max(closed_bound, best.ratio, open_bound)
    if not best.found and start == 0 and best.bound < 2 * best.ratio:
        best.bound = 0.0  # it is below every point that meets the floors, so there is none


@compiled
def _find_first_incumbent(subproblems: list[Subproblem], scratch: Scratch) -> None:
    """Try a few points. Changes `scratch.best`.

    A point that meets the floors has at least their sum over the full cost as its ratio. Until one
    is found, half of that stands in as the ratio to beat.
    """
    best = scratch.best
    best.found, best.bound, best.boxes, best.ratio = False, 0.0, 0, np.inf
    for subproblem in subproblems:
        best.ratio = min(best.ratio, subproblem.floor_sum / (2 * constraints.full_cost(subproblem)))
    if best.start > 0:
        best.ratio = best.start
    for mode in range(len(subproblems)):
        subproblem = subproblems[mode]
        if subproblem.has_all_senders:
            points.try_spending(subproblem, mode, scratch, subproblem.price[ONE])
            if not best.found:
                points.try_spending(subproblem, mode, scratch, np.inf)


@compiled
def _relax(subproblem: Subproblem, box: Box, scratch: Scratch) -> tuple[float, bool]:
    """Add cuts until the bound is close to the incumbent, or the box proves too wide.

    Returns the proven bound, and whether the vertex is accurate enough to go on from. Changes the
    basis of `box`, and all that `_find_cut` changes.
    """
    is_too_wide = False
    if not box.has_basis:
        simplex.start(subproblem, box)
    for _ in range(_MAX_PIVOTS):
        rtol = INSIDE * scratch.best.rtol
        if simplex.value(box) <= scratch.best.ratio * (1 + rtol):
            break
        is_too_wide = not _find_cut(subproblem, box, scratch, rtol)
        if is_too_wide:
            break
        if not simplex.pivot(box, scratch):
            if proofs.is_empty(box, scratch):
                return 0.0, False
            break
    bound = proofs.bound(subproblem, box, scratch)
    # A vertex that many boxes have handed down can drift, and then no longer has a cost of 1.
    drift = abs(dot(subproblem.price, box.vertex) - 1)
    is_accurate = drift <= rtol / 4 and bound <= simplex.value(box) * (1 + rtol / 4)
    return bound, is_too_wide and is_accurate


@compiled
def _find_cut(subproblem: Subproblem, box: Box, scratch: Scratch, rtol: float) -> bool:
    """Write a cut that the vertex violates to `scratch.row`. False if a split would gain more.

    On its way it changes `scratch.x` to the vertex, scores the variables, and may try the vertex
    as the incumbent. The cheap cuts go first.
    """
    if cuts.cut_to_box(box, scratch):
        return True
    if subproblem.equal_rates and cuts.cut_to_equal_rates(box, scratch):
        return True
    cost = 1 / box.vertex[ONE]
    for j in range(SIZE):
        scratch.x[j] = min(max(box.vertex[j] * cost, box.low[j]), box.high[j])
    if subproblem.chooses_split and cuts.cut_to_split(subproblem, scratch):
        return True
    if subproblem.relay == AMPLIFIES and relay_cuts.cut_to_amplifier(subproblem, box, scratch):
        return True
    cuts.measure_vertex(subproblem, box, scratch)
    if subproblem.floor_sum > 0 and cuts.cut_to_floor(subproblem, scratch):
        return True

    # The vertex claims more rate than the relaxation allows at its z: cuts can mend that violation.
    # The relaxation in turn allows more than the constraints do: only a split can mend that error.
    worst, violation, relaxed_rate = _most_violated(subproblem, scratch)
    relay_violation = _cut_to_relay_power(subproblem, box, scratch, relaxed_rate)
    tying_rate, error = scratch.best.ratio * cost, 0.0
    if relaxed_rate > tying_rate * (1 + rtol):
        error = branching.score_by_relaxation(subproblem, box, scratch)
    if relaxed_rate - error / 2 > tying_rate:
        for j in range(POINT):
            scratch.trial[j] = scratch.x[j]
        points.try_point(subproblem, box.mode, scratch)
    stays_open = relaxed_rate > scratch.best.ratio * cost * (1 + rtol)
    if stays_open and error > max(violation, relay_violation):
        return False
    if relay_violation <= max(violation, 0.0):  # otherwise the relay's cut stays in the row
        cuts.cut_to_constraint(subproblem, scratch, worst)
    return True


@compiled
def _cut_to_relay_power(
    subproblem: Subproblem, box: Box, scratch: Scratch, relaxed_rate: float
) -> float:
    """The violation, as a rate, of a cut that the mode declares. It may change `scratch.row`."""
    # With a free relay, floors or equal rates, the cut to the broadcast saves nothing.
    pays = subproblem.price[RELAY] > 0 and not constraints.has_lowest_rates(subproblem)
    if subproblem.declares_broadcast and pays:
        return relay_cuts.cut_to_broadcast(subproblem, box, scratch)
    if subproblem.declares_power_split and relaxed_rate < _LOW_RATE:
        return relay_cuts.cut_to_power_split(subproblem, box, scratch)
    return 0.0


@compiled
def _most_violated(subproblem: Subproblem, scratch: Scratch) -> tuple[int, float, float]:
    """The constraint whose relaxation the vertex passes most, by how much, and the relaxed rate.

    Changes what `cuts.relaxed_capacity` does, and the working space of `rates`.
    """
    loss = constraints.quantization_loss(subproblem, scratch.x)
    duration = constraints.duration_of(scratch.x)
    worst, most = 0, -np.inf
    rates.clear(subproblem, scratch)
    for place in range(subproblem.count):
        constraint = subproblem.constraints[place]
        capacity = cuts.relaxed_capacity(subproblem, scratch, place)
        if constraint.has_loss:
            capacity -= loss
        rates.restrict(scratch, constraint, capacity, duration)
        violation = constraints.summed_rate(constraint, scratch.x) - capacity
        if violation > most:
            worst, most = place, violation
    return worst, most, rates.best_sum(subproblem, scratch, duration)
