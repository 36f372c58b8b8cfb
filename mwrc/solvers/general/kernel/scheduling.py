"""The best schedule of a written scheme, with a bound on all others.

Take the worths w and multipliers μ of `mixing`, and any level λ >= 0. No route gains worth, and
each message is worth 1 + μ_k. So a schedule that meets the floors f has

    sum rate + μ·f <= the mean of w·flows over its slots.

If every point of slot s has w·flows − λ·cost − μ·f <= e_s, it follows that

    sum rate/cost <= λ + max(e_s, 0)/(the least cost of s), for the slot s where that is highest.

At λ = 0 it also follows that the sum rate is at most the highest e_s. If that is below the sum of
the floors, no schedule meets them. With traffic, all of this holds with μ·f − Σf in place of μ·f.

A slot's surplus is the sum of its pieces', so each piece is searched once for all its slots.
Everything else here only decides how soon the bound is tight.
"""

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.solvers.asymmetric.kernel.compiler import compiled, expanded
from mwrc.solvers.general.kernel import mixing
from mwrc.solvers.general.kernel.points import try_point
from mwrc.solvers.general.kernel.records import (
    NONE,
    Mix,
    Piece,
    Progress,
    Route,
    Schedule,
    Scratch,
    Slot,
)
from mwrc.solvers.general.kernel.search import improve, search

_INSIDE = 0.95  # the share of the gap by which the level of a proof lies above the schedule
_WORTH_A_COLUMN = 0.1  # the share of the gap that a column must gain
_ROOM = 0.1  # the share of the gap by which a piece's bound may pass its best point
_FOR_THE_LAST_BOUND = 0.2  # the share of the work budget that is kept for it
_MOST_IDLE_ROUNDS = 3  # in a row, that neither find a column nor close the gap
_MOST_LOCAL_ROUNDS = 150  # in a row
_ROUND_UP = 1 + 1e-13


def find_schedule(
    pieces: list[Piece],
    known: list[Progress],
    slots: list[Slot],
    routes: list[Route],
    numbers: Floats,
    schedules: list[Schedule],
    mixes: list[Mix],
    scratches: list[Scratch],
    pool: Floats,
) -> None:
    """Answer `schedules[0]` for the instance of these `numbers`. All else is working space."""
    schedule, mix, scratch = schedules[0], mixes[0], scratches[0]
    _load(pieces, known, slots, numbers)
    schedule.found, schedule.ratio, schedule.bound = False, 0.0, np.inf
    schedule.boxes = schedule.count = 0
    mixing.start(mix, schedule, routes)
    if schedule.has_traffic:
        mixing.add(mix, schedule, slots, len(slots) - 1, pieces, known)
    idle_rounds = local_rounds = 0
    before_the_last = int((1 - _FOR_THE_LAST_BOUND) * schedule.max_boxes)
    while True:
        mixing.solve(mix, idle_rounds > 0)
        mixing.try_schedule(mix, schedule, routes)
        mixing.take_worths(mix, schedule, routes)
        if schedule.bound <= schedule.ratio * (1 + schedule.rtol) / _ROUND_UP**10:
            return
        least_rate = sum(schedule.floors)
        is_spent = schedule.boxes >= before_the_last

        # New columns by local steps, for as long as they help.
        _weigh(pieces, known, mix, scratch, mix.level)
        gap = _gap(schedule, mix, slots, known)
        if not is_spent and local_rounds < _MOST_LOCAL_ROUNDS:
            for at in range(len(pieces)):
                if known[at].surplus > -np.inf:
                    worth_a_step = _WORTH_A_COLUMN * gap / 2
                    schedule.boxes += improve(pieces[at], known[at], scratch, worth_a_step)
            local_rounds += 1
            if _add_columns(mix, schedule, slots, pieces, known, _WORTH_A_COLUMN * gap):
                continue

        # Then a proof, which may come upon a column too.
        local_rounds = 0
        level = mix.level * (1 + _INSIDE * schedule.rtol)
        allowed = mix.owed + (least_rate / 2 if level == 0 else 0.0)
        _weigh(pieces, known, mix, scratch, level)
        has_column = False
        for at in range(len(pieces)):
            target, enough = _targets(at, slots, known, level, allowed)
            max_boxes = before_the_last
            if is_spent:  # the pieces share what is left, for the best bound that it allows
                boxes_left = schedule.max_boxes - schedule.boxes
                enough, max_boxes = np.inf, schedule.boxes + boxes_left // (len(pieces) - at)
            elif has_column:  # the worths are about to change, so one box will do
                max_boxes = 0
            own = known[at]
            own.bound = search(
                pieces[at], own, scratch, schedule, pool, target, _ROOM * gap, enough, max_boxes
            )
            own.is_searched = True
            has_column |= own.surplus > enough
        _lower_the_bound(schedule, slots, known, level, mix.owed)

        _weigh(pieces, known, mix, scratch, mix.level)
        is_added = _add_columns(mix, schedule, slots, pieces, known, _WORTH_A_COLUMN * gap)
        idle_rounds = 0 if is_added or schedule.boxes >= before_the_last else idle_rounds + 1
        if is_spent or idle_rounds >= _MOST_IDLE_ROUNDS or schedule.bound == 0:
            return


@compiled
def _lower_the_bound(
    schedule: Schedule, slots: list[Slot], known: list[Progress], level: float, owed: float
) -> None:
    most_excess = most_per_cost = 0.0
    for slot in slots:
        excess, size = -level * slot.cost - owed, level * slot.cost + abs(owed)
        for at in slot.pieces:
            if at != NONE:
                excess, size = excess + known[at].bound, size + abs(known[at].bound)
        if excess == -np.inf or np.isnan(excess):  # one of its pieces has no point
            continue
        excess += (_ROUND_UP - 1) * size
        most_excess, most_per_cost = (
            max(most_excess, excess),
            max(most_per_cost, excess / slot.cost),
        )
    schedule.bound = min(schedule.bound, (level + most_per_cost) * _ROUND_UP)
    if level == 0 and most_excess * _ROUND_UP < sum(schedule.floors):
        schedule.bound = 0.0


@compiled
def _load(pieces: list[Piece], known: list[Progress], slots: list[Slot], numbers: Floats) -> None:
    """Take the numbers of an instance. Each piece starts where a node spends a share of a slot."""
    for slot in slots:
        slot.cost = numbers[slot.cost_place]
    for at in range(len(pieces)):
        piece, own = pieces[at], known[at]
        for term in range(piece.terms):
            own.coefficient[term] = numbers[piece.term_place[term]]
        for entry in piece.tape[: piece.length]:
            if entry.exponent_place != NONE:
                entry.exponent = numbers[entry.exponent_place]
        for flow in range(piece.flows):
            own.flow_price[flow] = numbers[piece.flow_price_place[flow]]
        for j in range(piece.variables):
            own.best.z[j] = (piece.low[j] + piece.high[j]) / 2
        for j in range(piece.powers):
            own.knee[j] = numbers[piece.knee_place[j]]
            own.best.z[j] = numbers[piece.start_place[j]]
        own.radius = 1.0


@expanded
def _weigh(
    pieces: list[Piece], known: list[Progress], mix: Mix, scratch: Scratch, level: float
) -> None:
    """Give each piece the present worths, and the flows that suit them at its best point."""
    for at in range(len(pieces)):
        piece, own = pieces[at], known[at]
        own.level, own.surplus, own.is_searched = level, -np.inf, False
        for flow in range(piece.flows):
            own.weight[flow] = mix.worth[piece.flow[flow]] - level * own.flow_price[flow]
        for j in range(piece.variables):
            scratch.trial.z[j] = own.best.z[j]
        try_point(piece, own, scratch)


@compiled
def _gap(schedule: Schedule, mix: Mix, slots: list[Slot], known: list[Progress]) -> float:
    """The surplus that would move the schedule by its tolerance, in its cheapest slot at work."""
    if mix.level == 0:
        return sum(schedule.floors)
    cheapest = np.inf
    for slot in slots:
        cost = slot.cost
        for at in slot.pieces:
            if at != NONE and known[at].surplus > -np.inf:
                cost += known[at].best.cost
        if slot.pieces[0] != NONE:
            cheapest = min(cheapest, cost)
    return schedule.rtol * mix.level * cheapest


@compiled
def _add_columns(
    mix: Mix,
    schedule: Schedule,
    slots: list[Slot],
    pieces: list[Piece],
    known: list[Progress],
    least_gain: float,
) -> bool:
    """For each piece, the slot in which it gains the most. True if any gains enough."""
    for own in known:
        own.best_slot, own.best_gain = NONE, least_gain
    for place in range(len(slots)):
        gain = -mix.level * slots[place].cost - mix.owed
        for at in slots[place].pieces:
            if at != NONE:
                gain += known[at].surplus
        for at in slots[place].pieces:
            if at != NONE and gain > known[at].best_gain:
                known[at].best_slot, known[at].best_gain = place, gain
    is_added = False
    for at in range(len(pieces)):
        place = known[at].best_slot
        if place != NONE:
            first = slots[place].pieces[0]
            if first == at or known[first].best_slot != place:
                mixing.add(mix, schedule, slots, place, pieces, known)
                is_added = True
    return is_added


@compiled
def _targets(
    at: int, slots: list[Slot], known: list[Progress], level: float, allowed: float
) -> tuple[float, float]:
    """The bound that a piece needs for all its slots, and the surplus that gives a new column."""
    target = enough = np.inf
    mine = known[at].surplus
    for slot in slots:
        if slot.pieces[0] != at and slot.pieces[1] != at:
            continue
        total = allowed + level * slot.cost
        other = slot.pieces[1] if slot.pieces[0] == at else slot.pieces[0]
        if other == NONE:
            target, enough = min(target, total), min(enough, total)
            continue
        theirs = known[other].surplus
        enough = min(enough, total - theirs)
        if known[other].is_searched:
            target = min(target, total - known[other].bound)
        elif mine > -np.inf and theirs > -np.inf:  # the two share the slack
            target = min(target, (total + mine - theirs) / 2)
    return target, enough
