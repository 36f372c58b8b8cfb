"""Warn if the chosen columns do not look like the gains of three users."""

from collections.abc import Sequence

import numpy as np

from mwrc.channels.file import ADD_USER_COLUMN, ChannelFile, plain_name, standard_name
from mwrc.channels.gains import GainColumn, Selection
from mwrc.model.arrays import Floats

_ORDERED_ROWS = 8  # that many readings are in order by chance once in 20,000 times


def warn_of_choice(selection: Selection, file: ChannelFile) -> None:
    _warn_of_repeated_names(selection.columns, file)
    _warn_of_other_columns(selection, file)


def _warn_of_repeated_names(columns: Sequence[GainColumn], file: ChannelFile) -> None:
    for first, hop in zip((0, 3), file.hops, strict=False):
        # Two spellings may find one column, and two sheets may have columns of one name.
        found = [(plain_name(a), b.name) for a, b in zip(hop, columns[first:], strict=False)]
        if len(set(found)) < len(found):
            file.warn(
                f": {max(found, key=found.count)[1]} is named for more than one user, who then "
                f"have the same gain in every channel. {ADD_USER_COLUMN}"
            )


def _warn_of_other_columns(selection: Selection, file: ChannelFile) -> None:
    """Of those that number or place the rows. A name vouches for a column that only rises."""
    columns = selection.columns
    if any(np.iscomplexobj(column.numbers) or standard_name(column.name) for column in columns):
        return
    numbers = [column.numbers.real for column in columns]
    if found := [at for at, own in enumerate(numbers) if _is_numbering(own)]:
        looks = "numbers the rows or the users"
    elif not selection.are_named and (found := _ordered_columns(numbers)):
        looks = "runs in order, like a time or a coordinate"
    else:
        return
    start = ", ".join(f"{number:.10g}" for number in numbers[found[0]][:3])
    file.warn(
        f", from {columns[found[0]].cell(0)[0]}: {start}, … was read as gains, but {looks}. "
        "If so, it is no gain: choose the gains alone, by a header's names or with `users`. "
        f"{ADD_USER_COLUMN}"
    )


def _is_numbering(numbers: Floats) -> bool:
    """Whether these count from 0 or 1: each row once, or some users in turns or in blocks."""
    first = numbers[0]
    if len(numbers) < 3 or first not in (0, 1, 2, 3) or not np.isfinite(numbers).all():
        return False
    labels, counts = np.unique(numbers, return_counts=True)
    is_count = labels[0] in (0, 1) and len(labels) > 2 and np.all(np.diff(labels) == 1)
    if len(labels) == len(numbers):
        return bool(is_count and np.all(np.diff(numbers) == 1))
    return bool(is_count and counts.min() > 1 and np.ptp(counts) <= 1)


def _ordered_columns(columns: Sequence[Floats]) -> list[int]:
    """Those that step evenly or never turn back. If all do, they may be a modelled route."""
    for is_ordered in (_steps_evenly, _never_turns):
        found = [at for at, own in enumerate(columns) if np.isfinite(own).all() and is_ordered(own)]
        if 0 < len(found) < len(columns):
            return found
    return []


def _steps_evenly(numbers: Floats) -> bool:
    steps = np.diff(numbers)
    is_long = len(numbers) >= (3 if numbers[0] == 0 else _ORDERED_ROWS)
    return bool(is_long and steps[0] and np.allclose(steps, steps[0], rtol=1e-3, atol=0))


def _never_turns(numbers: Floats) -> bool:
    steps = np.diff(numbers)
    is_long = np.count_nonzero(steps) >= _ORDERED_ROWS - 1
    return bool(is_long and not steps.min() < 0 < steps.max())
