"""Best-first branch-and-bound over boxes of z and the rates."""

import heapq

import numpy as np

from mwrc.model.regions import AMPLIFIES, ONE, RELAY
from mwrc.solvers.asymmetric.kernel import boxes, branching, cuts, points, proofs, simplex
from mwrc.solvers.asymmetric.kernel.compiler import compiled, compiled_once
from mwrc.solvers.asymmetric.kernel.records import SIZE, Box, Branch, Scratch

_MAX_PIVOTS = 300
_LOW_RATE = 0.1  # above it, the cut to the power split costs more than it saves
INSIDE = 0.99  # aim for this share of the gap, so that the proof's own error fits in the rest
_AS_A_SPLIT = 0.75  # a side that shrinks below this share needs no split


@compiled_once
def search(
    branches: list[Branch],
    pool: list[Box],
    scratch: Scratch,
    start: float,
    rtol: float,
    max_boxes: int,
) -> None:
    """Fill `scratch.best` for the union of `branches`. `pool` holds the open boxes.

    A `start` above 0 is the ratio to beat.
    """
    best = scratch.best
    best.start, best.rtol = start, rtol
    _start(branches, scratch)
    if best.ratio == 0:  # no data can flow
        return
    queue = [(-np.inf, choice) for choice in range(len(branches))]  # (−bound, place in pool)
    for choice in range(len(branches)):
        boxes.whole_box(branches[choice], pool[choice], choice, scratch)
    free = [len(branches)]  # places in the pool; the first entry has never been used
    closed_bound = 0.0

    while queue and -queue[0][0] > best.ratio * (1 + best.rtol):
        first_visit = queue[0][0] == -np.inf  # without it there would be no finite bound
        if (best.boxes >= max_boxes and not first_visit) or free[-1] == len(pool):
            break
        inherited, place = heapq.heappop(queue)
        box = pool[place]
        branch = branches[box.choice]
        best.boxes += 1
        bound = min(-inherited, boxes.tighten(branch, box, scratch))
        accurate = False
        if bound > best.ratio * (1 + best.rtol) and not branching.is_ill_conditioned(box):
            proven, accurate = _relax(branch, box, scratch)
            bound = min(bound, proven)
        if bound <= best.ratio * (1 + best.rtol):
            closed_bound = max(closed_bound, bound)
            free.append(place)
            continue
        level = best.ratio * (1 + INSIDE * best.rtol)
        if not accurate:  # rounding got in the way: smaller boxes, and a fresh start
            box.has_basis = 0
            branching.score_by_corners(branch, box, scratch)
        elif level < simplex.value(box):
            side = branching.branching_variable(scratch)
            width = box.high[side] - box.low[side]
            proofs.shrink(branch, box, scratch, level)
            closed_bound = max(closed_bound, level)
            if box.high[side] - box.low[side] < _AS_A_SPLIT * width:
                heapq.heappush(queue, (-bound, place))
                continue
        sibling = free.pop()
        if not free:
            free.append(sibling + 1)
        pool[sibling] = box
        side, middle = branching.split(box, scratch)
        box.high[side] = pool[sibling].low[side] = middle
        heapq.heappush(queue, (-bound, place))
        heapq.heappush(queue, (-bound, sibling))
    best.bound = max(closed_bound, best.ratio, -queue[0][0] if queue else 0.0)
    if not (best.found or start) and best.bound < 2 * best.ratio:  # below every feasible point
        best.bound = 0.0


@compiled
def _start(branches: list[Branch], scratch: Scratch) -> None:
    """Try a few points. Until one meets the floors, half the least ratio of any such stands in."""
    best = scratch.best
    best.found, best.bound, best.boxes, best.ratio = False, 0.0, 0, np.inf
    for branch in branches:
        best.ratio = min(best.ratio, boxes.least_rate(branch) / (2 * boxes.full_cost(branch)))
    best.ratio = best.start or best.ratio
    for choice in range(len(branches)):
        points.try_spending(branches[choice], choice, scratch, branches[choice].price[ONE])
        if not best.found:
            points.try_spending(branches[choice], choice, scratch, np.inf)


@compiled
def _relax(branch: Branch, box: Box, scratch: Scratch) -> tuple[float, bool]:
    """Add cuts until the bound is close to the best point, or the box proves too wide.

    Returns the proven bound, and whether the vertex is accurate enough to go on from.
    """
    too_wide = False
    if not box.has_basis:
        simplex.start(branch, box)
    for _ in range(_MAX_PIVOTS):
        rtol = INSIDE * scratch.best.rtol
        if simplex.value(box) <= scratch.best.ratio * (1 + rtol):
            break
        too_wide = not _find_cut(branch, box, scratch, rtol)
        if too_wide:
            break
        if not simplex.pivot(box, scratch):
            if proofs.is_empty(box, scratch):
                return 0.0, False
            break
    bound = proofs.bound(branch, box, scratch)
    return bound, too_wide and bound <= simplex.value(box) * (1 + rtol / 4)


@compiled
def _find_cut(branch: Branch, box: Box, scratch: Scratch, rtol: float) -> bool:
    """Write a cut that the vertex violates, unless a split would gain more. Tries its point."""
    if cuts.cut_to_box(branch, box, scratch):
        return True
    cost = 1 / box.vertex[ONE]
    for j in range(SIZE):
        scratch.x[j] = min(max(box.vertex[j] * cost, box.low[j]), box.high[j])
    if cuts.cut_to_amplifier(branch, box, scratch) or cuts.cut_to_floor(branch, scratch):
        return True
    limit, violation, relaxed_rate = _most_violated(branch, box, scratch)
    overspent = 0.0  # by how much the vertex passes the relay's power, as a rate
    # With a free relay, floors or equal rates, the first cut saves nothing.
    if branch.all_ian and branch.price[RELAY] > 0 and not boxes.is_constrained(branch):
        overspent = cuts.cut_to_broadcast(branch, scratch)
    elif branch.relay == AMPLIFIES and relaxed_rate < _LOW_RATE:
        overspent = cuts.cut_to_power_split(branch, box, scratch)
    error, needed = 0.0, scratch.best.ratio * cost  # the rate that ties with the incumbent
    if relaxed_rate - needed > rtol * needed:
        error = branching.score_by_relaxation(branch, box, scratch)
    if relaxed_rate - needed > error / 2:
        points.try_point(branch, box.choice, scratch)
    if error > max(violation, overspent) and relaxed_rate > scratch.best.ratio * (1 + rtol) * cost:
        return False
    if overspent <= max(violation, 0.0):
        cuts.cut_to_limit(branch, scratch, limit)
    return True


@compiled
def _most_violated(branch: Branch, box: Box, scratch: Scratch) -> tuple[int, float, float]:
    """The limit whose relaxation the vertex passes most, by how much, and the relaxed sum rate."""
    loss = boxes.quantization_loss(branch, scratch.x)
    worst, most = 0, -np.inf
    boxes.clear_capacities(scratch)
    for limit in range(branch.limits):
        capacity = cuts.relaxed_capacity(branch, scratch, limit)
        capacity -= loss * branch.pays_for_quantizing[limit]
        boxes.limit_capacity(branch, scratch, limit, capacity)
        violation = boxes.summed_rate(branch, scratch, limit) - capacity
        if violation > most:
            worst, most = limit, violation
    return worst, most, boxes.sum_rate(branch, scratch)
