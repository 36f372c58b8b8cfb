"""The records that the compiled code works on. Each class is the layout of a numpy dtype.

An array's annotation gives its shape.
"""

from typing import Annotated, Any

import numpy as np

from mwrc.model.arrays import Floats, Integers
from mwrc.model.regions import POINT, SUBSETS

MAX_LIMITS = 10
RATES = POINT  # boxes and linear programmes span x: the point z, and from here the three rates
SIZE = RATES + 3
ACTIVE = SIZE - 1  # cuts at a vertex
SLOTS = 4  # of a schedule
COLUMNS = 48  # of the programme that mixes points


class Branch:
    """One of the parts whose union is an instance's region."""

    limits: int  # how many there are
    signal: Annotated[Floats, MAX_LIMITS, POINT]
    noise: Annotated[Floats, MAX_LIMITS, POINT]
    summed: Annotated[Floats, MAX_LIMITS, 3]  # 1 for each rate in the limit
    subset: Annotated[Integers, MAX_LIMITS]  # the same as an index: see `Limit.subset`
    pays_for_quantizing: Annotated[Integers, MAX_LIMITS]  # 1 if it loses log(1 + 1/Q)
    floor_sum: Annotated[Floats, MAX_LIMITS]  # the least that the limit has to carry
    floor_sinr: Annotated[Floats, MAX_LIMITS]  # the signal/noise for that, without that loss
    floors: Annotated[Floats, 3]
    equal_rates: bool
    senders: int  # how many users may send
    is_covered: bool  # whether other branches hold all its points, so that no bound needs it
    all_ian: bool  # whether the relay amplifies, and no receiver decodes by SND
    relay: int  # DECODES, AMPLIFIES or QUANTIZES
    uplink_max: Annotated[Floats, 3]  # SNRs at full power
    onward_max: Annotated[Floats, 3]  # the downlink to each sender's receiver
    by_onward: Annotated[Integers, 3]  # the senders, from the strongest of these
    weakest_downlink: float
    strongest_downlink: float
    price: Annotated[Floats, POINT]
    weights: Annotated[Floats, 3]  # of the rates in the ratio, from 0 to 1
    is_weighted: bool  # if not, the weights are 1 and the search leaves out `Point.rates`
    circuits: float  # the price of the 1 in z, before `scheduling` adds to it
    rate_price: Annotated[Floats, 3]  # of decoding each message, which `search` does not see


class Point:
    """An operating point."""

    z: Annotated[Floats, POINT]
    choice: int  # its branch
    rates: Annotated[Floats, 3]
    cost: float


class Answer:
    """The incumbent: the best point so far. Until one is `found`, every point beats `ratio`."""

    found: bool
    point: Point
    ratio: float
    bound: float
    boxes: int
    start: float  # the ratio that was given to beat, or 0
    rtol: float  # the gap to reach, which widens once `start` is beaten


class Schedule:
    """What the averages over time must meet, and the best schedule so far."""

    floors: Annotated[Floats, 3]
    equal_rates: bool
    max_boxes: int
    gap: float  # for each search
    found: bool
    share: Annotated[Floats, SLOTS]
    slots: Annotated[list[Point], SLOTS]
    cost: float  # on average
    ratio: float
    bound: float
    boxes: int


class Mix:
    """The linear programme of `mixing`. It has as many rows as a schedule has slots."""

    count: int  # of its columns
    columns: Annotated[Floats, COLUMNS, SLOTS]
    gain: Annotated[Floats, COLUMNS]  # in the objective
    points: Annotated[list[Point], COLUMNS]
    basis: Annotated[Integers, SLOTS]
    matrix: Annotated[Floats, SLOTS, SLOTS]  # its columns
    inverse: Annotated[Floats, SLOTS, SLOTS]
    basic_gain: Annotated[Floats, SLOTS]
    sides: Annotated[Floats, SLOTS]  # the right sides of the rows
    values: Annotated[Floats, SLOTS]  # of the basic variables
    duals: Annotated[Floats, SLOTS]  # the ratio, and the floors' multipliers
    along: Annotated[Floats, SLOTS]  # the entering column in terms of the basis
    eliminated: Annotated[Floats, SLOTS, SLOTS]
    residual: Annotated[Floats, SLOTS]


class Box:
    """A node of the search tree, with the basis of its linear programme."""

    low: Annotated[Floats, SIZE]
    high: Annotated[Floats, SIZE]
    choice: int  # its branch
    weights: Annotated[Floats, 3]  # and that one's, for the objective
    has_basis: int
    rows: Annotated[Floats, ACTIVE, SIZE]  # the active cuts, each row·x <= 0
    limit_of: Annotated[Integers, ACTIVE]  # the limit from which each comes, or −1
    edges: Annotated[Floats, SIZE, ACTIVE]  # with the vertex, the inverse of the basis
    vertex: Annotated[Floats, SIZE]  # x over its cost


class Scratch:
    """Working space for the box in hand. A range is a lowest and a highest value over the box."""

    best: Answer
    near: Annotated[Floats, POINT]  # the search stays within the factor `reach` of this point
    reach: float  # 0 for no such restriction
    signal_range: Annotated[Floats, MAX_LIMITS, 2]
    noise_range: Annotated[Floats, MAX_LIMITS, 2]
    sinr_range: Annotated[Floats, MAX_LIMITS, 2]  # what the box's rates need
    capacity: Annotated[Floats, SUBSETS]  # what each subset of users can have beyond its floors
    rates: Annotated[Floats, 3]  # the best within these capacities, in a weighted branch
    x: Annotated[Floats, SIZE]  # the vertex, times its cost
    trial: Annotated[Floats, POINT]  # a candidate for the incumbent
    relaxed: Annotated[Floats, MAX_LIMITS]  # each limit's relaxed capacity at x
    slope: Annotated[Floats, MAX_LIMITS]  # and its slope in the signal
    importance: Annotated[Floats, MAX_LIMITS]  # each limit's weight in the branching scores
    score: Annotated[Floats, SIZE]  # each variable's part in the bound's error
    origin: Annotated[Floats, SIZE]  # from where it is measured on a logarithmic scale
    row: Annotated[Floats, SIZE]  # the next cut
    limit_of_row: int
    along: Annotated[Floats, ACTIVE]  # that cut's slope along each edge
    target: Annotated[Floats, SIZE]  # the linear function that a proof bounds
    multipliers: Annotated[Floats, ACTIVE]  # of the active cuts in that proof


def dtype_of(layout: Any) -> np.dtype[Any]:
    if layout in (bool, int, float):
        return np.dtype(layout)
    if shape := getattr(layout, "__metadata__", None):
        array = layout.__origin__
        entry = float if array == Floats else int if array == Integers else array.__args__[0]
        return np.dtype((dtype_of(entry), shape))
    return np.dtype([(name, dtype_of(of)) for name, of in layout.__annotations__.items()], True)
