"""The records that the general search works on. Each class is the layout of a numpy dtype."""

from typing import Annotated

from mwrc.model.arrays import Floats, Integers

VARIABLES = 12  # of a piece: four powers, and those that its two phases choose
ENTRIES, TERMS = 600, 1500  # of its tape
LIMITS = 48  # its constraints
FLOWS, ROUTES = 40, 40  # of a scheme
UNKNOWNS = FLOWS + VARIABLES  # of a linear programme
ROWS = 200
CONSTANT = VARIABLES  # the place of a plane's constant, after its slopes
LOWER, UPPER = 0, 1
NONE = -1  # for a piece, a row or a variable

# The operations of a tape. SAME has two spellings of one value, and takes the tighter bounds.
SUM, PRODUCT, POWER, LOG, LOG1P, MAX, SAME = range(7)


class Entry:
    """One operation on earlier entries. A tape's first entries are its variables."""

    operation: int
    first: int  # its operands; for a sum, the range of its terms
    second: int
    exponent: float
    exponent_place: int  # NONE, unless it depends on the instance
    has_planes: bool  # otherwise it only serves to narrow another entry's interval


class Point:
    """Where a piece operates, and what it then carries."""

    z: Annotated[Floats, VARIABLES]
    flows: Annotated[Floats, FLOWS]  # those of its piece, in bit/s/Hz
    cost: float  # beyond that of its slot


class Piece:
    """The formulas of one phase, or of two that disturb each other.

    A number that depends on the instance has a place in the instance's row of numbers.
    """

    variables: int
    powers: int  # how many of the variables, from the first, are shares of a power limit
    low: Annotated[Floats, VARIABLES]
    high: Annotated[Floats, VARIABLES]
    length: int
    tape: Annotated[list[Entry], ENTRIES]
    terms: int
    term_entry: Annotated[Integers, TERMS]  # NONE for a constant
    term_place: Annotated[Integers, TERMS]
    cost_entry: int
    limits: int
    limit_entry: Annotated[Integers, LIMITS]
    flows: int
    flow: Annotated[Integers, FLOWS]  # each one's place among the scheme's
    factor: Annotated[Floats, LIMITS, FLOWS]
    flow_price_place: Annotated[Integers, FLOWS]
    knee_place: Annotated[Integers, VARIABLES]
    start_place: Annotated[Integers, VARIABLES]


class Progress:
    """What is known of a piece in one instance."""

    coefficient: Annotated[Floats, TERMS]
    flow_price: Annotated[Floats, FLOWS]  # of decoding one bit/s/Hz
    knee: Annotated[Floats, VARIABLES]  # the share of a power limit that gives an SNR of 1
    # At the present worth of the flows and of the cost:
    weight: Annotated[Floats, FLOWS]  # each flow's worth, less that of its decoding
    level: float
    best: Point
    surplus: float  # of that point, or −inf
    bound: float  # on the surplus of every point
    is_searched: bool
    radius: float  # of the next local step
    best_slot: int  # in which it gains the most
    best_gain: float


class Slot:
    pieces: Annotated[Integers, 2]  # the second may be NONE; for silence both are
    cost_place: int
    cost: float  # while its pieces cost nothing


class Route:
    change: Annotated[Floats, FLOWS]  # what it gives of each flow, less what it takes


class Column:
    """A slot at one operating point."""

    slot: int
    points: Annotated[list[Point], 2]
    cost: float


class Schedule:
    """The question, and the best answer so far."""

    flows: int  # the first three are the users' messages
    floors: Annotated[Floats, 3]
    equal_rates: bool
    has_traffic: bool  # no rate counts beyond its floor, and the last slot is silence
    rtol: float
    max_boxes: int
    found: bool
    ratio: float  # the sum rate over the cost
    bound: float
    boxes: int
    count: int
    columns: Annotated[list[Column], UNKNOWNS]
    share: Annotated[Floats, UNKNOWNS]
    route_rate: Annotated[Floats, ROUTES]
    rates: Annotated[Floats, 3]


class Programme:
    """Maximise objective·v for rows·v <= right, and low <= v <= high."""

    size: int
    count: int  # of rows
    objective: Annotated[Floats, UNKNOWNS]
    low: Annotated[Floats, UNKNOWNS]
    high: Annotated[Floats, UNKNOWNS]
    rows: Annotated[Floats, ROWS, UNKNOWNS]
    right: Annotated[Floats, ROWS]
    multiplier: Annotated[Floats, ROWS]  # as `simplex.solve` leaves them
    vertex: Annotated[Floats, UNKNOWNS]
    # By the place of each side that holds with equality at the vertex:
    active: Annotated[Integers, UNKNOWNS]  # its row, or −1 − j for an end of unknown j
    dual: Annotated[Floats, UNKNOWNS]
    edges: Annotated[Floats, UNKNOWNS, UNKNOWNS]  # the way that raises it by 1, and no other
    along: Annotated[Floats, UNKNOWNS]


class Mix:
    """The programme that mixes columns, and the worths that it gives."""

    programme: Programme
    columns: Annotated[list[Column], ROWS]  # by row
    first_column: int  # the rows before it are the routes and the deliveries
    next_column: int
    worth: Annotated[Floats, FLOWS]
    owed: float  # the floors, each times its multiplier
    level: float
    made: Annotated[Floats, FLOWS]  # working space, by flow
    used: Annotated[Floats, FLOWS]


class Node:
    """What is known of one entry of a tape over a box."""

    low: float
    high: float
    # A plane below it and one above, in coordinates that run from 0 to 1 across the box.
    plane: Annotated[Floats, 2, VARIABLES + 1]
    at_focus: Annotated[Floats, 2]
    size: Annotated[Floats, 2]  # of the numbers that went into each plane, for their rounding


class Scratch:
    low: Annotated[Floats, VARIABLES]  # the box
    high: Annotated[Floats, VARIABLES]
    focus: Annotated[Floats, VARIABLES]  # where the planes touch, in the box's coordinates
    nodes: Annotated[list[Node], ENTRIES]
    programme: Programme  # that bounds the box
    row_limit: Annotated[Integers, ROWS]  # the constraint that each of its rows relaxes
    most: Annotated[Floats, FLOWS]  # of each flow in the box
    base_cost: float  # of the plane under the cost
    slope: Annotated[Floats, UNKNOWNS]  # of the function whose maximum is the bound
    score: Annotated[Floats, VARIABLES]
    values: Annotated[Floats, ENTRIES]  # at `trial`
    trial: Point
    at_trial: Programme  # that gives its flows
