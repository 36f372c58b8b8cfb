"""What a piece carries at one point."""

import numpy as np

from mwrc.solvers.asymmetric.kernel.compiler import compiled, compiled_once
from mwrc.solvers.general.kernel import functions, simplex
from mwrc.solvers.general.kernel.records import (
    MAX,
    NONE,
    PRODUCT,
    SAME,
    SUM,
    Piece,
    Point,
    Progress,
    Scratch,
)


@compiled_once
def try_point(piece: Piece, known: Progress, scratch: Scratch) -> float:
    """The surplus at `scratch.trial.z`, or −inf if it cannot be used. A better point is kept."""
    _evaluate(piece, known, scratch)
    for limit in range(piece.limits):
        if not 0 <= scratch.values[piece.limit_entry[limit]] < np.inf:
            return -np.inf
    _fill_flows(piece, known, scratch)
    trial = scratch.trial
    trial.cost = scratch.values[piece.cost_entry]
    surplus = -known.level * trial.cost
    for flow in range(piece.flows):
        surplus += known.weight[flow] * trial.flows[flow]
        trial.cost += known.flow_price[flow] * trial.flows[flow]
    if surplus > known.surplus:
        known.surplus = surplus
        copy_point(piece, trial, known.best)
    return surplus


@compiled
def copy_point(piece: Piece, point: Point, target: Point) -> None:
    for j in range(piece.variables):
        target.z[j] = point.z[j]
    for flow in range(piece.flows):
        target.flows[flow] = point.flows[flow]
    target.cost = point.cost


@compiled
def _evaluate(piece: Piece, known: Progress, scratch: Scratch) -> None:
    values = scratch.values
    for j in range(piece.variables):
        values[j] = scratch.trial.z[j]
    for at in range(piece.variables, piece.length):
        entry = piece.tape[at]
        if not entry.has_planes:
            continue
        if entry.operation == SUM:
            values[at] = 0.0
            for term in range(entry.first, entry.second):
                operand = 1.0 if piece.term_entry[term] == NONE else values[piece.term_entry[term]]
                values[at] += known.coefficient[term] * operand
        elif entry.operation == PRODUCT:
            values[at] = values[entry.first] * values[entry.second]
        elif entry.operation == MAX:
            values[at] = np.maximum(values[entry.first], values[entry.second])  # it keeps a NaN
        elif entry.operation == SAME:
            values[at] = values[entry.first]
        else:
            values[at] = functions.value_of(entry, functions.in_domain(entry, values[entry.first]))


@compiled
def _fill_flows(piece: Piece, known: Progress, scratch: Scratch) -> None:
    """Give `scratch.trial` the flows of the highest worth that its capacities allow."""
    programme, flows = scratch.at_trial, scratch.trial.flows
    programme.size, programme.count = piece.flows, piece.limits
    for flow in range(piece.flows):
        # A flow of no worth today fills the room that is left, as it may have some tomorrow.
        weight = known.weight[flow]
        programme.objective[flow] = weight if weight != 0 else 1e-200
        programme.low[flow], programme.high[flow] = 0.0, np.inf
    for limit in range(piece.limits):
        capacity = programme.right[limit] = scratch.values[piece.limit_entry[limit]]
        for flow in range(piece.flows):
            factor = programme.rows[limit, flow] = piece.factor[limit, flow]
            if factor > 0:
                programme.high[flow] = min(programme.high[flow], capacity / factor)
    simplex.start(programme)
    simplex.solve(programme, -np.inf, simplex.PLENTY)

    # The simplex method rounds, so each constraint is enforced once more.
    for flow in range(piece.flows):
        flows[flow] = min(max(programme.vertex[flow], 0.0), programme.high[flow])
    for limit in range(piece.limits):
        load = 0.0
        for flow in range(piece.flows):
            load += piece.factor[limit, flow] * flows[flow]
        if load > programme.right[limit]:
            for flow in range(piece.flows):
                if piece.factor[limit, flow] > 0:
                    flows[flow] *= programme.right[limit] / load
