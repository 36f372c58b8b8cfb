"""The best point of one piece: quickly by local steps, or with a proof by branch and bound."""

from heapq import heappop, heappush

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.solvers.asymmetric.kernel.compiler import compiled, expanded
from mwrc.solvers.general.kernel import boxes, branching
from mwrc.solvers.general.kernel.points import try_point
from mwrc.solvers.general.kernel.records import NONE, Piece, Progress, Schedule, Scratch

_MOST_STEPS, _LEAST_RADIUS, _MOST_RADIUS = 8, 0.15, 3.0
_ROUNDS = 2  # of planes in one box


@expanded
def improve(piece: Piece, known: Progress, scratch: Scratch, worth_a_step: float) -> int:
    """Step from the best point to the best vertex of a small box around it. Returns the boxes."""
    radius, steps = min(max(3 * known.radius, _LEAST_RADIUS), _MOST_RADIUS), 0
    while steps < _MOST_STEPS:
        steps += 1
        _surround(piece, known, scratch, radius)
        before = known.surplus
        promised = boxes.bound_box(piece, known, scratch, True, before + worth_a_step) - before
        if not promised > worth_a_step:
            break
        boxes.move_to_vertex(piece, scratch)
        gained = try_point(piece, known, scratch) - before
        if gained > promised / 2:
            radius = min(2 * radius, _MOST_RADIUS)
        else:
            radius /= 2 if gained > 0 else 4
    known.radius = radius
    return steps


@compiled
def _surround(piece: Piece, known: Progress, scratch: Scratch, radius: float) -> None:
    for j in range(piece.variables):
        z, low, high = known.best.z[j], piece.low[j], piece.high[j]
        least = 1e-3 * known.knee[j] if j < piece.powers else 1e-6 * (high - low)
        to_an_end = max(z if j < piece.powers else min(z - low, high - z), least)
        towards_end, away = to_an_end * radius / (1 + radius), to_an_end * radius
        is_near_low = j < piece.powers or z - low < high - z
        scratch.low[j] = max(z - (towards_end if is_near_low else away), low)
        scratch.high[j] = min(z + (away if is_near_low else towards_end), high)
        width = scratch.high[j] - scratch.low[j]
        scratch.focus[j] = (z - scratch.low[j]) / width if width > 0 else 0.0


@expanded
def search(
    piece: Piece,
    known: Progress,
    scratch: Scratch,
    schedule: Schedule,
    pool: Floats,
    target: float,
    room: float,
    enough: float,
    max_boxes: int,
) -> float:
    """A bound on the surplus of every point of the piece.

    It aims for `target`, or for `room` above its best point. It stops early at a point above
    `enough`, or when the schedule has taken `max_boxes`. The bound holds then too.
    """
    n, highest_closed = piece.variables, -np.inf
    for j in range(n):
        pool[0, 0, j], pool[0, 1, j] = piece.low[j], piece.high[j]
    waiting = [(-np.inf, 0)]  # minus each box's bound, and its place in the pool
    free, unused = [0], 1
    free.pop()
    while True:
        parents, place = heappop(waiting)
        for j in range(n):
            scratch.low[j], scratch.high[j] = pool[place, 0, j], pool[place, 1, j]
        schedule.boxes += 1
        bound = _bound(piece, known, scratch, target, room)
        aim = max(target, known.surplus + room)

        side = NONE
        if min(bound, -parents) > aim:
            if bound < np.inf:
                branching.score_sides(piece, known, scratch)
                boxes.narrow(piece, scratch, bound - aim)
                highest_closed = max(highest_closed, aim)
            side = branching.side_to_split(piece, known, scratch, bound - aim)
        bound = min(bound, -parents)
        if side == NONE or not (len(free) or unused < len(pool)):
            highest_closed = max(highest_closed, bound)
            free.append(place)
        else:
            other = free.pop() if len(free) else unused
            unused = max(unused, other + 1)
            for own in (place, other):
                for j in range(n):
                    pool[own, 0, j], pool[own, 1, j] = scratch.low[j], scratch.high[j]
                heappush(waiting, (-bound, own))
            middle = branching.middle_of(piece, known, scratch, side)
            pool[place, 1, side] = pool[other, 0, side] = middle

        if not len(waiting):
            return highest_closed
        highest_open = -waiting[0][0]
        is_spent = schedule.boxes >= max_boxes
        if is_spent or known.surplus > enough or highest_open <= max(aim, highest_closed):
            return max(highest_closed, highest_open)


@expanded
def _bound(piece: Piece, known: Progress, scratch: Scratch, target: float, room: float) -> float:
    """Of the box in `scratch`. Its vertices are tried as points on the way."""
    branching.focus_on_middle(piece, known, scratch)
    for attempt in range(_ROUNDS):
        aim = max(target, known.surplus + room)
        bound = boxes.bound_box(piece, known, scratch, attempt == 0, aim)
        if bound <= aim:
            break
        if bound == np.inf or known.surplus == -np.inf:
            boxes.move_to_focus(piece, scratch)
            try_point(piece, known, scratch)
        if bound == np.inf:
            break
        boxes.move_to_vertex(piece, scratch)
        try_point(piece, known, scratch)
    return bound
