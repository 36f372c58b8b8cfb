"""An interval and two planes for each entry of a tape, which hold over a whole box.

The planes follow McCormick's rules (Mitsos, Chachuat and Barton, SIAM J. Optim. 20, 2009). Their
error falls with the square of the box's width. Where one cannot be had, as beside a power of 0, the
end of the interval stands in for it.

Every result moves outwards by `_ROUNDING` times the size of the numbers that went into it.
"""

import numpy as np

from mwrc.solvers.asymmetric.kernel.compiler import compiled, compiled_once
from mwrc.solvers.general.kernel import functions
from mwrc.solvers.general.kernel.records import (
    CONSTANT,
    LOWER,
    MAX,
    NONE,
    PRODUCT,
    SAME,
    SUM,
    UPPER,
    Entry,
    Node,
    Piece,
    Progress,
    Scratch,
)

_ROUNDING = 2e-14  # a hundred roundings


@compiled_once
def relax(piece: Piece, known: Progress, scratch: Scratch, is_new_box: bool) -> None:
    """Fill `scratch.nodes`. For another focus in the same box, the intervals are kept."""
    nodes, n = scratch.nodes, piece.variables
    for j in range(n):
        _of_variable(nodes[j], j, n, scratch)
    for at in range(n, piece.length):
        entry, node = piece.tape[at], nodes[at]
        if is_new_box:
            _interval(entry, node, piece, known, scratch)
        if not entry.has_planes:
            continue
        for side in (LOWER, UPPER):
            _begin(node, side, n)
            if entry.operation == SUM:
                _plane_of_sum(entry, node, side, piece, known, scratch)
            elif entry.operation == PRODUCT:
                _plane_of_product(node, side, n, nodes[entry.first], nodes[entry.second])
            elif entry.operation == MAX:
                _plane_of_maximum(node, side, n, nodes[entry.first], nodes[entry.second])
            elif entry.operation == SAME:
                other = entry.second if piece.tape[entry.second].has_planes else entry.first
                _tighter_plane(node, side, n, nodes[entry.first], nodes[other])
            else:
                _plane_of_function(entry, node, side, n, nodes[entry.first])
            _finish(node, side, n, scratch)


@compiled
def _of_variable(node: Node, j: int, n: int, scratch: Scratch) -> None:
    node.low, node.high = scratch.low[j], scratch.high[j]
    for side in (LOWER, UPPER):
        _begin(node, side, n)
        node.plane[side, j], node.plane[side, CONSTANT] = node.high - node.low, node.low
        node.at_focus[side] = node.low + (node.high - node.low) * scratch.focus[j]
        node.size[side] = abs(node.low) + abs(node.high)


@compiled
def _times(a: float, b: float) -> float:
    """A value is never 0·∞, as a point at which a formula has none cannot be used."""
    return 0.0 if a == 0 or b == 0 else a * b


@compiled
def _interval(entry: Entry, node: Node, piece: Piece, known: Progress, scratch: Scratch) -> None:
    if entry.operation == SUM:
        low = high = size_low = size_high = 0.0
        for term in range(entry.first, entry.second):
            least = most = known.coefficient[term]
            if piece.term_entry[term] != NONE:
                operand = scratch.nodes[piece.term_entry[term]]
                at_low, at_high = _times(least, operand.low), _times(least, operand.high)
                least, most = min(at_low, at_high), max(at_low, at_high)
            low, size_low = low + least, size_low + abs(least)
            high, size_high = high + most, size_high + abs(most)
    else:
        a, b = scratch.nodes[entry.first], scratch.nodes[entry.second]
        if entry.operation == PRODUCT:
            of_low = _times(a.low, b.low), _times(a.low, b.high)
            of_high = _times(a.high, b.low), _times(a.high, b.high)
            low = min(of_low[0], of_low[1], of_high[0], of_high[1])
            high = max(of_low[0], of_low[1], of_high[0], of_high[1])
        elif entry.operation == MAX:
            low, high = max(a.low, b.low), max(a.high, b.high)
        elif entry.operation == SAME:
            low, high = max(a.low, b.low), min(a.high, b.high)
        else:
            low = functions.value_of(entry, functions.in_domain(entry, a.low))
            high = functions.value_of(entry, functions.in_domain(entry, a.high))
            if not functions.rises(entry):
                low, high = high, low
        size_low, size_high = abs(low), abs(high)
    node.low = low - _ROUNDING * size_low if size_low < np.inf else low
    node.high = high + _ROUNDING * size_high if size_high < np.inf else high
    if np.isnan(node.low):
        node.low = -np.inf
    if np.isnan(node.high):
        node.high = np.inf


@compiled
def _begin(node: Node, side: int, n: int) -> None:
    for j in range(n):
        node.plane[side, j] = 0.0
    node.plane[side, CONSTANT] = node.size[side] = 0.0


@compiled
def _add_constant(node: Node, side: int, constant: float) -> None:
    node.plane[side, CONSTANT] += constant
    node.size[side] += abs(constant)


@compiled
def _add(node: Node, side: int, n: int, factor: float, operand: Node) -> None:
    """Add factor·operand, by the operand's plane that keeps the side."""
    if factor != 0:
        own = side if factor > 0 else 1 - side
        for j in range(n):
            node.plane[side, j] += factor * operand.plane[own, j]
        node.plane[side, CONSTANT] += factor * operand.plane[own, CONSTANT]
        node.size[side] += abs(factor) * operand.size[own]


@compiled
def _at_focus(side: int, factor: float, operand: Node) -> float:
    """Of what `_add` would add."""
    return _times(factor, operand.at_focus[side if factor > 0 else 1 - side])


@compiled
def _finish(node: Node, side: int, n: int, scratch: Scratch) -> None:
    """Allow for rounding, and narrow the interval. A plane that is no better gives way to it."""
    outwards = 1.0 if side == UPPER else -1.0
    constant = node.plane[side, CONSTANT] + outwards * _ROUNDING * node.size[side]
    at_focus, extreme, size = constant, constant, abs(constant)
    for j in range(n):
        slope = node.plane[side, j]
        at_focus, size = at_focus + slope * scratch.focus[j], size + abs(slope)
        if outwards * slope > 0:
            extreme += slope
    if size < np.inf:
        if side == UPPER:
            node.high = min(node.high, extreme + _ROUNDING * size)
        else:
            node.low = max(node.low, extreme - _ROUNDING * size)
    end = node.high if side == UPPER else node.low
    if not (size < np.inf and outwards * (at_focus - end) <= 100 * _ROUNDING * size):
        _begin(node, side, n)
        constant, at_focus, size = end, end, abs(end)
    node.plane[side, CONSTANT], node.at_focus[side], node.size[side] = constant, at_focus, size


@compiled
def _plane_of_sum(
    entry: Entry, node: Node, side: int, piece: Piece, known: Progress, scratch: Scratch
) -> None:
    for term in range(entry.first, entry.second):
        if piece.term_entry[term] == NONE:
            _add_constant(node, side, known.coefficient[term])
        else:
            operand = scratch.nodes[piece.term_entry[term]]
            _add(node, side, piece.variables, known.coefficient[term], operand)


@compiled
def _plane_of_product(node: Node, side: int, n: int, a: Node, b: Node) -> None:
    """At a corner (α, β) of the two intervals, (a − α)(b − β) has one sign.

    So β·a + α·b − α·β lies above a·b for two corners, and below it for the other two.
    """
    outwards = 1.0 if side == UPPER else -1.0
    alpha, beta, tightest = np.nan, np.nan, np.inf
    for corner in range(2):
        own_alpha = a.high if corner else a.low
        own_beta = b.high if (corner == 0) == (side == UPPER) else b.low
        at_focus = _at_focus(side, own_beta, a) + _at_focus(side, own_alpha, b)
        looseness = outwards * (at_focus - own_alpha * own_beta)
        if -np.inf < looseness < tightest:
            alpha, beta, tightest = own_alpha, own_beta, looseness
    _add_constant(node, side, -alpha * beta)
    _add(node, side, n, beta, a)
    _add(node, side, n, alpha, b)


@compiled
def _plane_of_maximum(node: Node, side: int, n: int, a: Node, b: Node) -> None:
    if side == LOWER:
        _add(node, side, n, 1.0, a if a.at_focus[LOWER] >= b.at_focus[LOWER] else b)
        return
    # Over the planes above the two, it is B + max(A − B, 0). That lies under its chord.
    least = most = a.plane[UPPER, CONSTANT] - b.plane[UPPER, CONSTANT]
    for j in range(n):
        slope = a.plane[UPPER, j] - b.plane[UPPER, j]
        least, most = least + min(slope, 0.0), most + max(slope, 0.0)
    share = 1.0 if least >= 0 else 0.0 if most <= 0 else most / (most - least)
    _add(node, side, n, share, a)
    _add(node, side, n, 1 - share, b)
    if 0 < share < 1:
        _add_constant(node, side, -share * least)
    if a.size[UPPER] + b.size[UPPER] < np.inf:  # both went into the comparison
        node.size[side] += a.size[UPPER] + b.size[UPPER]


@compiled
def _tighter_plane(node: Node, side: int, n: int, a: Node, b: Node) -> None:
    a_is_lower = a.at_focus[side] <= b.at_focus[side]
    _add(node, side, n, 1.0, a if a_is_lower == (side == UPPER) else b)


@compiled
def _plane_of_function(entry: Entry, node: Node, side: int, n: int, operand: Node) -> None:
    """A tangent on one side of the curve, and the chord on the other."""
    low, high = functions.in_domain(entry, operand.low), functions.in_domain(entry, operand.high)
    if functions.is_concave(entry) == (side == UPPER):
        at = operand.at_focus[side if functions.rises(entry) else 1 - side]
        x = min(max(at, low), high)
        value = functions.value_of(entry, x)
        slope = functions.slope_of(entry, x, value)
    else:
        x, value = low, functions.value_of(entry, low)
        at_high = functions.value_of(entry, high)
        slope = (at_high - value) / (high - low) if high > low else 0.0
        node.size[side] += abs(at_high)
    _add_constant(node, side, value)
    _add_constant(node, side, -slope * x)
    _add(node, side, n, slope, operand)
    if not node.size[side] < np.inf:
        node.plane[side, CONSTANT] = np.nan
