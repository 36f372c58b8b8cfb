"""The records that the compiled code works on. Each class is the layout of a numpy dtype.

An array's annotation gives its shape.
"""

from typing import Annotated, Any

import numpy as np

from mwrc.model.arrays import Floats, Integers
from mwrc.model.regions import SUBSETS
from mwrc.model.sinrs import POINT, POWERS

# Room for every different constraint that there is: 7 sets of users, times 8 of receivers, times
# 4 choices of an interferer. The search touches only those in use.
MAX_CONSTRAINTS = 7 * 8 * 4
RATES = POINT  # boxes and linear programmes span x: the point z, and from here the three rates
SIZE = RATES + 3
ACTIVE = SIZE - 1  # cuts at a vertex
NO_CONSTRAINT = -1  # for a cut that relaxes none
SILENCE = -1  # as the mode of a point at which nobody sends
SLOTS = 4  # of a schedule
COLUMNS = 48  # of the programme that mixes points


class Instance:
    """What all modes of one row of a batch share."""

    uplink: Annotated[Floats, 3]  # the SNRs at full power, which tie v to an amplifier's power
    floors: Annotated[Floats, 3]  # that each point must meet, in nats per unit of time
    decoder_price: float  # of one nat, at one user's decoder
    relay_decoder_price: float
    must_send: Annotated[Integers, 3]  # 1 for a user who has a floor, or a power to send at
    sleeps: bool  # whether silence saves power, so that no mode covers one with fewer senders
    silent_cost: float  # per unit of time, while nobody sends
    needs_rounds: bool  # of `scheduling`; otherwise one search solves it


class Coefficients:
    """One constraint of one instance. `mwrc.model.sinrs` defines the first five fields."""

    signal: Annotated[Floats, POWERS]
    noise: Annotated[Floats, POINT]
    noise_times_v: Annotated[Floats, POWERS]
    in_downlink_phase: bool
    has_loss: bool
    summed: Annotated[Floats, 3]  # 1 for each rate that it bounds
    subset: int  # the same as an index: see `Constraint.subset`
    # `loading` derives the rest.
    has_product: bool  # whether `noise_times_v` has an entry above 0
    only_power: int  # the one power in its signal and its noise, if it has no other; else −1
    floor_sum: float  # the sum of its users' floors
    floor_sinr: float  # the SINR that carries them in the shortest point, without the loss


class Subproblem:
    """One instance in one mode."""

    # Of the mode, and the same for every instance:
    count: int  # of its constraints
    in_table: Annotated[Integers, MAX_CONSTRAINTS]  # their places among the instance's
    own: Annotated[Integers, 3]  # for each sender, the one on its rate alone with its uplink
    sends: Annotated[Integers, 3]  # 1 for each sender
    senders: int  # how many there are
    decoders: Annotated[Floats, 3]  # how many users decode each message
    is_redundant: bool  # whether other modes hold all its points, unless silence saves power
    relay: int  # DECODES, AMPLIFIES or QUANTIZES
    least_downlink_time: float  # the range of θ
    most_downlink_time: float
    chooses_split: bool  # whether that range is more than one value
    equal_rates: bool
    at_limits: bool  # whether every sender and the relay must send at their power limits
    declares_full_power_relay: bool  # these three are `Shortcut`s
    declares_power_split: bool
    declares_broadcast: bool
    # Of the instance, set by `loading`:
    uplink: Annotated[Floats, 3]  # 0 for a silent user
    floors: Annotated[Floats, 3]
    floor_sum: float
    has_all_senders: bool  # that the instance needs; if not, it has no feasible point
    is_covered: bool  # whether no bound needs it
    has_products: bool  # whether any constraint has one
    pins_relay: bool  # at its power limit
    weakest_downlink: float  # the least SNR at full power, of the constraints with the loss
    onward: Annotated[Floats, 3]  # see `loading._describe_amplifier`
    by_onward: Annotated[Integers, 3]
    extra_noise: float
    circuits: float  # the price of the 1 in z
    downlink_circuits: float  # and that of θ
    rate_price: Annotated[Floats, 3]  # of decoding each message, which `search` does not see
    # The objective, which `scheduling` changes from round to round:
    price: Annotated[Floats, POINT]
    weights: Annotated[Floats, 3]  # of the rates, from 0 to 1
    is_weighted: bool  # if not, the weights are 1 and the search leaves out `Point.rates`
    constraints: Annotated[list[Coefficients], MAX_CONSTRAINTS]  # of the instance; last, as long


class Point:
    """An operating point. Unlike those in x, its rates and cost are per unit of time."""

    z: Annotated[Floats, POINT]
    mode: int
    rates: Annotated[Floats, 3]
    cost: float


class Incumbent:
    """The best point so far. Until one is `found`, every feasible point beats `ratio`."""

    found: bool
    point: Point
    ratio: float
    bound: float  # on the ratio of all points, once the search has ended
    boxes: int  # how many it has visited
    start: float  # the ratio that was given to beat, or 0
    rtol: float  # the gap to reach, which widens once `start` is beaten


class Schedule:
    """What the averages over time must meet, and the best schedule so far."""

    floors: Annotated[Floats, 3]
    equal_rates: bool
    has_traffic: bool  # no rate counts beyond its floor
    max_boxes: int  # the work budget
    is_interrupted: bool  # another thread sets it, and then nothing here means anything
    gap: float  # for each search
    weights: Annotated[Floats, 3]  # 1 + μ, of the rates in this round
    found: bool
    share: Annotated[Floats, SLOTS]
    slots: Annotated[list[Point], SLOTS]
    cost: float  # on average
    ratio: float
    bound: float
    boxes: int


class Policies:
    """One state's points, where one schedule serves many states."""

    points: Annotated[list[Point], COLUMNS]  # in the policy of each column of the mix
    slots: Annotated[list[Point], SLOTS]  # in those of the best schedule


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
    times: Annotated[Floats, SLOTS]  # for which they run, on one unit of energy
    duals: Annotated[Floats, SLOTS]  # the ratio, then one for each user: see `scheduling`
    along: Annotated[Floats, SLOTS]  # the entering column in terms of the basis
    eliminated: Annotated[Floats, SLOTS, SLOTS]  # the matrix on its way to the identity
    residual: Annotated[Floats, SLOTS]  # of a linear system
    term_sizes: Annotated[Floats, SLOTS]  # of its rows


class Box:
    """A node of the search tree, with the basis of its linear programme."""

    low: Annotated[Floats, SIZE]
    high: Annotated[Floats, SIZE]
    mode: int
    weights: Annotated[Floats, 3]  # of that mode's objective
    next_free: int  # once it is closed: the next free place in the pool
    has_basis: bool
    edge_count: int  # always ACTIVE; `simplex._turn_edges` says why it is stored
    rows: Annotated[Floats, ACTIVE, SIZE]  # the active cuts, each row·x <= 0
    cut_for: Annotated[Integers, ACTIVE]  # the constraint that each relaxes, or NO_CONSTRAINT
    edges: Annotated[Floats, SIZE, ACTIVE]  # with the vertex, the inverse of the basis
    vertex: Annotated[Floats, SIZE]  # x over its cost
    # The next cut's slope along each edge. Here the compiler sees that it is no part of `edges`.
    along: Annotated[Floats, ACTIVE]


class Relaxation:
    """What is known of one constraint in the box in hand."""

    weakest: float  # its signal's range over the box
    strongest: float
    quietest: float  # its noise's range
    loudest: float
    least_sinr: float  # what the box's lowest rates need
    most_sinr: float  # and its highest
    signal: float  # at the vertex
    noise: float  # at the vertex, with each product on its plane
    capacity: float  # the most that its cuts allow there, without the loss
    slope: float  # of its envelope in the signal, there
    importance: float  # in the branching scores


class Scratch:
    """Working space for the box in hand."""

    best: Incumbent
    near: Annotated[Floats, POINT]  # the search stays within the factor `radius` of this point
    radius: float  # 0 for no such restriction
    # For `rates`:
    spare: Annotated[Floats, SUBSETS]  # what each subset of users can have beyond its floors
    most_spare: Annotated[Floats, 3]  # what each user can, if the others have only their floors
    rates: Annotated[Floats, 3]  # the best, in a weighted subproblem
    # For `points`:
    trial: Annotated[Floats, POINT]  # a candidate for the incumbent
    probe: Annotated[Floats, POINT]  # the same with one entry moved a little
    gradient: Annotated[Floats, POINT]  # of a capacity, in the logarithms of the entries
    # For the cuts:
    x: Annotated[Floats, SIZE]  # the vertex times its cost, within the box
    corner_v: Annotated[Floats, POWERS]  # where the plane under v times each power touches it
    corner_power: Annotated[Floats, POWERS]
    products: Annotated[Floats, POWERS]  # those planes at x
    row: Annotated[Floats, SIZE]  # the next cut
    cut_for: int  # the constraint that it relaxes, or NO_CONSTRAINT
    # For `proofs`:
    target: Annotated[Floats, SIZE]  # the linear function that a proof bounds
    multipliers: Annotated[Floats, ACTIVE]  # of the active cuts in that proof
    edge_length: Annotated[Floats, ACTIVE]  # from the vertex to where the ratio meets a level
    # For `branching`:
    score: Annotated[Floats, SIZE]  # each variable's part in the bound's error
    origin: Annotated[Floats, SIZE]  # from where it is measured on a logarithmic scale
    focus: Annotated[Floats, SIZE]  # towards which its split is drawn
    relaxations: Annotated[list[Relaxation], MAX_CONSTRAINTS]


def dtype_of(layout: Any) -> np.dtype[Any]:
    if layout in (bool, int, float):
        return np.dtype(layout)
    if shape := getattr(layout, "__metadata__", None):
        array = layout.__origin__
        entry = {Floats: float, Integers: int}.get(array) or array.__args__[0]  # or a list's
        return np.dtype((dtype_of(entry), shape))
    fields = [(name, dtype_of(kind)) for name, kind in layout.__annotations__.items()]
    return np.dtype(fields, align=True)
