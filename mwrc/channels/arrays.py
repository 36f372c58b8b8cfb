"""Take the channels from a file's named arrays. Only those that are needed, and fit, are loaded."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from mwrc.channels.gains import Column, Found, RealOrComplex
from mwrc.channels.request import ADD_VALUES, Request, listing, standard_name
from mwrc.user_input import InputError

UNNAMED = "the array"
_ADD_ARRAYS = (
    "Add `uplink: NAME` with an N×3 or 3×N array or a list of three vectors, `downlink: NAME` "
    f"unless it is the same, and for real numbers {ADD_VALUES}."
)


@dataclass(frozen=True)
class Array:
    name: str
    shape: tuple[int, ...]
    load: Callable[[], RealOrComplex]
    instead: str = ""  # what it holds, if not numbers
    cell: Callable[[int, int], tuple[str, str]] | None = None  # as in `Column`, for a table

    def __str__(self) -> str:
        size = "×".join(map(str, self.shape)) or "1"
        return f"{self.name} ({size}{self.instead and ', '}{self.instead})"


def from_arrays(held: Iterable[Array], request: Request) -> Found:
    arrays = list(held)
    contents = f"It holds {listing([str(array) for array in arrays]) or 'nothing'}."
    names, advice = [array.name for array in arrays], f"{contents} {_ADD_ARRAYS}"
    if request.uplink is None and not request.count_in(names):  # perhaps in a group or a struct
        names = [name.rpartition("/")[2] for name in names]
    is_unnamed = request.uplink is None and not request.count_in(names)
    if is_unnamed:
        hops = [[array for array in arrays if math.prod(array.shape) > 1 and not array.instead]]
        if len(hops[0]) != 1:
            raise InputError(f"{request.path} has no lone array of numbers. {advice}")
    else:
        hops = [
            [arrays[request.place(name, names, "array", advice)] for name in hop]
            for hop in request.hops
        ]
    # One array for both hops may have six columns. Only for 3×6 does the order matter.
    widths = (3,) if len(hops) == 2 else (6, 3) if is_unnamed else (3, 6)
    chosen = [
        (array, *_layout(array, widths if len(hop) == 1 else (1,), request, advice))
        for hop in hops
        for array in hop
    ]
    if len({math.prod(array.shape) // width for array, width, _ in chosen}) > 1:
        sizes = listing([str(array) for array, *_ in chosen])
        raise InputError(f"{request.path}: {sizes} differ in their number of channels.")
    origin = " and ".join(", ".join(array.name for array in hop) for hop in hops)
    if any(across for *_, across in chosen):
        origin += ", with a channel per column"
    warnings = []
    if widths == (3, 6) and hops[0][0].shape == (3, 6):
        warnings.append(
            f"{request.path}: {hops[0][0]} was read as six channels, not as three with their "
            "downlinks. Name it as `downlink` too to confirm that."
        )
    columns = [column for layout in chosen for column in _columns(*layout)]
    first = [column.numbers[0] for column in columns[:3]]
    if chosen[0][0].cell and chosen[0][2] and first in ([0, 1, 2], [1, 2, 3]):
        warnings.append(
            f"{request.path}: each column was read as a channel. If the first one only numbers "
            "the rows, delete it."
        )
    return Found(columns, origin, contents, warnings)


def _layout(array: Array, widths: Sequence[int], request: Request, advice: str) -> tuple[int, bool]:
    """How many numbers a channel has, and whether the channels run across the array."""
    if array.instead:
        raise InputError(f"{request.path}: {array} is no array of numbers. {advice}")
    if 0 in array.shape:
        raise InputError(f"{request.path}: {array} is empty.")
    sides = [side for side in array.shape if side != 1]
    for width in widths:
        by_row = len(sides) <= 1 if width == 1 else len(sides) <= 2 and sides[-1:] == [width]
        if by_row or (width == 3 and len(sides) == 2 and sides[0] == 3):
            request.check_count(math.prod(sides) // width, str(array))
            return width, not by_row
    raise InputError(f"{request.path}: {array} has a shape that does not fit. {advice}")


def _columns(array: Array, width: int, across: bool) -> list[Column]:
    numbers = array.load().ravel()

    def cell(part: slice, channel: int) -> tuple[str, str]:
        offset = range(numbers.size)[part][channel]
        index = [int(at) for at in np.unravel_index(offset, array.shape)]
        if array.cell:
            return array.cell(*index)
        return f"{array.name} at index {index} (counted from 0)", str(numbers[offset])

    count = numbers.size // width
    parts = [
        slice(at * count, (at + 1) * count) if across else slice(at, None, width)
        for at in range(width)
    ]
    name = own if standard_name(own := array.name.rpartition("/")[2]) else array.name
    return [Column(name, numbers[part], partial(cell, part)) for part in parts]
