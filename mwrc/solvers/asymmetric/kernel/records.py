"""The fixed-size records that the compiled code works on, and how it is compiled."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np

Record: TypeAlias = Any
Function = TypeVar("Function", bound=Callable[..., Any])

MAX_LIMITS = 10
RATES = 6  # boxes and linear programmes span x: the point z, and then the three rates
SIZE = RATES + 3
ACTIVE = SIZE - 1  # cuts at a vertex

# One branch of an instance's region.
BRANCH = np.dtype(
    [
        ("signal", "f8", (MAX_LIMITS, 6)),
        ("noise", "f8", (MAX_LIMITS, 6)),
        ("summed", "f8", (MAX_LIMITS, 3)),  # 1 for each rate in the limit
        ("slot", "i8", MAX_LIMITS),
        ("pays_for_quantizing", "i8", MAX_LIMITS),
        ("floor_sum", "f8", MAX_LIMITS),  # the least that the limit has to carry
        ("floor_sinr", "f8", MAX_LIMITS),  # the signal/noise for that, before any toll
        ("floors", "f8", 3),
        ("limits", "i8"),
        ("equal_rates", "i8"),
        ("relay", "i8"),
        ("uplink_max", "f8", 3),
        ("onward_max", "f8", 3),  # the downlink to each sender's receiver
        ("weakest_downlink", "f8"),
        ("strongest_downlink", "f8"),
        ("price", "f8", 6),
    ],
    align=True,
)

# The best point so far. Until one is `found`, `ratio` is below that of every point.
ANSWER = np.dtype(
    [
        ("found", "?"),
        ("z", "f8", 6),
        ("choice", "i8"),
        ("ratio", "f8"),
        ("bound", "f8"),
        ("boxes", "i8"),
    ],
    align=True,
)

BOX = np.dtype(
    [
        ("low", "f8", SIZE),
        ("high", "f8", SIZE),
        ("choice", "i8"),
        ("has_basis", "i8"),
        ("rows", "f8", (ACTIVE, SIZE)),  # the active cuts, each row·x <= 0
        ("limit_of", "i8", ACTIVE),  # the limit from which each comes, or −1
        ("edges", "f8", (SIZE, ACTIVE)),  # with the vertex, the inverse of the basis
        ("vertex", "f8", SIZE),
    ],
    align=True,
)

# Working space for the box in hand.
SCRATCH = np.dtype(
    [
        ("best", ANSWER),
        ("signal_range", "f8", (MAX_LIMITS, 2)),
        ("noise_range", "f8", (MAX_LIMITS, 2)),
        ("sinr_range", "f8", (MAX_LIMITS, 2)),  # what the box's lowest and highest rates need
        ("slots", "f8", 7),
        ("x", "f8", SIZE),
        ("trial", "f8", 6),
        ("relaxed", "f8", MAX_LIMITS),
        ("slope", "f8", MAX_LIMITS),
        ("importance", "f8", MAX_LIMITS),
        ("doubt", "f8", SIZE),
        ("origin", "f8", SIZE),
        ("row", "f8", SIZE),  # the next cut
        ("limit_of_row", "i8"),
        ("along", "f8", ACTIVE),
        ("target", "f8", SIZE),
        ("weights", "f8", ACTIVE),
    ],
    align=True,
)


def compiled(function: Function) -> Function:
    # No fastmath: the certificate counts on IEEE rounding. No wrappers: they double compile time.
    options: Any = {
        "error_model": "numpy",
        "no_cpython_wrapper": True,
        "no_cfunc_wrapper": True,
        "forceinline": True,
    }
    return cast(Function, numba.njit(**options)(function))
