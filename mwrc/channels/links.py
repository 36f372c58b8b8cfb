"""Turn a table with a row per link into one with a column per user."""

from collections.abc import Sequence

import numpy as np

from mwrc.channels.cells import number
from mwrc.channels.file import ChannelFile, listing
from mwrc.channels.gains import GainColumn


def rows_by_user(labels: Sequence[str], file: ChannelFile) -> dict[str, list[int]]:
    """The rows of each of the three users, in sorted order: as numbers if all are, else as text."""
    numbers = {label: number(label).real for label in labels}
    are_numbers = not np.isnan([*numbers.values()]).any()
    rows: dict[float | str, list[int]] = {}
    for row, label in enumerate(labels):
        rows.setdefault(numbers[label] if are_numbers else label.casefold(), []).append(row)
    users = {labels[rows[key][0]]: rows[key] for key in sorted(rows)}
    subject = f": the column {file.user_column}"
    if len(users) != 3:
        raise file.error(
            f"{subject} must tell three users apart, and names {len(users):,}: "
            f"{listing([*users])}. Choose another `user_column`, or keep the rows of three users."
        )
    if len({len(own) for own in users.values()}) > 1:
        counts = ", ".join(f"{len(own):,} for {user}" for user, own in users.items())
        raise file.error(
            f"{subject} has different numbers of rows: {counts}. It is not clear which belong "
            "together. Add a row with an empty gain for each that is absent, and set `missing`."
        )
    return users


def rows_of(column: GainColumn, rows: Sequence[int]) -> GainColumn:
    return column._replace(numbers=column.numbers[rows], cell=lambda at: column.cell(rows[at]))
