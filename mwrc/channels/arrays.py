"""Take the channels from a file's named arrays. Only those that are needed, and fit, are loaded."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from mwrc.channels.file import ADD_VALUES, MAX_CHANNELS, ChannelFile, listing, standard_name
from mwrc.channels.gains import GainColumn, RealOrComplex, Selection

UNNAMED = "the array"
_ADD_ARRAYS = (
    "Add `uplink: NAME` with an N×3 or 3×N array or a list of three vectors, `downlink: NAME` "
    f"unless it is the same, and for real numbers {ADD_VALUES}. Of a wider array, choose three "
    "users, as in `users: [1, 3, 5]`."
)


@dataclass(frozen=True)
class Array:
    name: str
    shape: tuple[int, ...]
    load: Callable[[], RealOrComplex]
    non_numeric: str = ""  # what it holds, if not numbers
    cell: Callable[[int, int], tuple[str, str]] | None = None  # as in `GainColumn`, for a table
    unit: str = ""
    is_axis: bool = False  # it labels an axis of other arrays

    def __str__(self) -> str:
        size = "×".join(map(str, self.shape)) or "1"
        return f"{self.name} ({size}{self.non_numeric and ', '}{self.non_numeric})"


def from_arrays(listed: Iterable[Array], file: ChannelFile) -> Selection:
    arrays = list(listed)
    contents = f"It holds {listing([str(array) for array in arrays]) or 'nothing'}."
    names, advice = [array.name for array in arrays], f"{contents} {_ADD_ARRAYS}"
    if file.user_column:
        raise file.error(f"is no table with a header, which `user_column` needs. {contents}")
    if file.uplink is None and not file.count_in(names):  # perhaps in a group or a struct
        names = [name.rpartition("/")[2] for name in names]
    is_unnamed = file.uplink is None and not file.count_in(names)
    if is_unnamed:
        numeric = (array for array in arrays if not (array.non_numeric or array.is_axis))
        hops = [[array for array in numeric if math.prod(array.shape) > 1]]
        if len(hops[0]) != 1:
            raise file.error(f"has no lone array of numbers. {advice}")
    else:
        hops = [
            [arrays[file.index(name, names, "array", advice)] for name in hop] for hop in file.hops
        ]
    if file.users and any(len(hop) > 1 for hop in hops):
        raise file.error(": `users` chooses from a wider array, not from vectors. Remove it.")
    # One array for both hops may have six columns. Only for 3×6 does the order matter.
    widths = (3,) if len(hops) == 2 else (6, 3) if is_unnamed else (3, 6)
    chosen = [
        (array, *_fit(array, widths if len(hop) == 1 else (1,), file, advice))
        for hop in hops
        for array in hop
    ]
    if len({math.prod(array.shape) // width for array, width, _ in chosen}) > 1:
        sizes = listing([str(array) for array, *_ in chosen])
        raise file.error(f": {sizes} differ in their number of channels.")
    origin = " and ".join(", ".join(array.name for array in hop) for hop in hops)
    if file.users:
        origin = f"users {', '.join(map(str, file.users))} of {origin}"
    elif chosen[0][1] == 6:
        origin += ", with its six columns taken for three uplinks and then three downlinks"
    if any(by_column for *_, by_column in chosen):
        origin += ", with a channel per column"
    if widths == (3, 6) and hops[0][0].shape == (3, 6) and not file.users:
        file.warn(
            f": {hops[0][0]} was read as six channels, not as three with their "
            "downlinks. Name it as `downlink` too to confirm that."
        )
    columns = [column for layout in chosen for column in _columns(*layout, file.users)]
    for array, *_ in chosen:
        if len(array.shape) > 2 and (count := len(columns[0].numbers)) > 1:
            file.warn(
                f": {array} was read as {count:,} channels, with its axes of length 1 dropped. "
                f"If the {count:,} are paths or antennas, they are one channel, and must be summed "
                "first. If they are channels, save the array with two axes."
            )
    first = [column.numbers[0] for column in columns[:3]]
    if chosen[0][2] and first in ([0, 1, 2], [1, 2, 3]):
        file.warn(
            ": each column was read as a channel. If the first one only numbers the rows, "
            "delete it."
        )
    return Selection(columns, origin, contents, are_named=len(hops[0]) > 1)


def _fit(array: Array, widths: Sequence[int], file: ChannelFile, advice: str) -> tuple[int, bool]:
    """How many numbers a channel has, and whether each column is a channel."""
    if array.non_numeric:
        raise file.error(f": {array} is no array of numbers. {advice}")
    if 0 in array.shape:
        raise file.error(f": {array} is empty.")
    sides = [side for side in array.shape if side != 1]
    if file.users and 1 <= len(sides) <= 2:
        if max(file.users) > (width := min(sides)):
            raise file.error(
                f": {array} has {width} users along its shorter axis, so no user {max(file.users)}."
            )
        if math.prod(sides) > 6 * MAX_CHANNELS:
            maximum = f"the maximum of {6 * MAX_CHANNELS:,} numbers"
            raise file.error(f": {array} has more than {maximum}. Save a part of them.")
        file.check_count(math.prod(sides) // width, str(array))
        return width, width != sides[-1]
    for width in widths:
        by_row = len(sides) <= 1 if width == 1 else len(sides) <= 2 and sides[-1:] == [width]
        if by_row or (width == 3 and len(sides) == 2 and sides[0] == 3):
            file.check_count(math.prod(sides) // width, str(array))
            return width, not by_row
    if len(sides) > 2:
        raise file.error(
            f": {array} has a shape that does not fit. Sum over its paths and antennas, and save "
            "it with an axis of channels and one of users."
        )
    raise file.error(f": {array} has a shape that does not fit. {advice}")


def _columns(
    array: Array, width: int, by_column: bool, users: list[int] | None
) -> list[GainColumn]:
    numbers = array.load().ravel()

    def cell(part: slice, channel: int) -> tuple[str, str]:
        offset = range(numbers.size)[part][channel]
        index = [int(at) for at in np.unravel_index(offset, array.shape)]
        if array.cell:
            return array.cell(*index)
        return f"{array.name} at index {index} (counted from 0)", str(numbers[offset])

    count = numbers.size // width
    parts = [
        slice(at * count, (at + 1) * count) if by_column else slice(at, None, width)
        for at in ([user - 1 for user in users] if users else range(width))
    ]
    name = own if standard_name(own := array.name.rpartition("/")[2]) else array.name
    return [GainColumn(name, numbers[part], partial(cell, part), array.unit) for part in parts]
