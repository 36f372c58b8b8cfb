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
            f"together. {_how_to_pair(file, [*users])}"
        )
    # Each user may have lost as many. Where the rows come in rounds, that shows.
    rounds = np.sort(np.transpose([*users.values()]), axis=1)
    is_in_step = np.ptp(rounds, axis=1) == 2
    if is_in_step[0] and not is_in_step.all():
        file.warn(
            f"{subject} names each user once in turn, until reading "
            f"{rounds[is_in_step.argmin(), 0] + 1:,}. If rows were lost there, later channels mix "
            f"different times. {_how_to_pair(file, [*users])}"
        )
    return users


def _how_to_pair(file: ChannelFile, users: list[str]) -> str:
    keys = ", ".join(
        f"`{key}: [{', '.join(f'{name}_{user}' for user in users)}]`"
        for key, name in zip(("uplink", "downlink"), file.names, strict=False)
    )
    return (
        "Add a row with an empty gain for each that was lost, and set `missing`. Or pair the rows "
        "by a column that counts the packets or has their time, in pandas:\n"
        f"    wide = log.pivot(index='time', columns={file.user_column!r}, values={file.names!r})\n"
        "    wide.columns = [f'{name}_{user}' for name, user in wide.columns]\n"
        f"Save that as CSV, and read it with {keys} and `missing`, without `user_column`."
    )


def rows_of(column: GainColumn, rows: Sequence[int]) -> GainColumn:
    return column._replace(numbers=column.numbers[rows], cell=lambda at: column.cell(rows[at]))
