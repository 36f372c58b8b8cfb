"""Read a user's channels. No number is guessed at, and no row is left out without a word.

`formats` tells the kinds of file apart. `tables` and `arrays` select the three or six columns that
the `keys` name, and `gains` turns those into linear power gains. A hop is the uplink or downlink.
"""

import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from mwrc.channels.choice import warn_of_choice
from mwrc.channels.file import ChannelFile
from mwrc.channels.formats import select_columns
from mwrc.channels.gains import Reading, to_gains
from mwrc.model.gains import GAIN_COLUMNS
from mwrc.user_input import InputError

if TYPE_CHECKING:
    import pandas as pd


def read_gains(path: Path, **keys: Any) -> Reading:
    """As `read_channels`, with the gains as an array, and the warnings left to the caller."""
    try:
        file = ChannelFile(path=path, **{key: keys[key] for key in keys if keys[key] is not None})
    except ValidationError as error:
        fault = error.errors()[0]
        problem = fault["msg"].removeprefix("Value error, ")
        raise InputError(f"{fault['loc'][0]} = {fault['input']!r}: {problem}") from None
    _check_together(file)
    selection = select_columns(file)
    warn_of_choice(selection, file)
    return to_gains(selection, file)


def _check_together(file: ChannelFile) -> None:
    if file.downlink and not file.uplink:
        raise InputError(f"downlink = {file.downlink!r} needs uplink beside it.")
    if file.values == "received_dbm" and not file.sent:
        raise InputError("`values: received_dbm` needs the power sent, such as `sent: 20 dBm`.")
    if file.sent and file.values != "received_dbm":
        raise InputError(f"sent = {file.sent!r} has no effect without `values: received_dbm`.")
    if file.user_column and (file.users or any(len(hop) > 1 for hop in file.hops)):
        raise InputError(
            f"user_column = {file.user_column!r} needs one column for a hop, as in "
            "`uplink: loss`, and no `users`."
        )


def read_channels(
    path: str | Path,
    *,
    uplink: str | Sequence[str] | None = None,
    downlink: str | Sequence[str] | None = None,
    values: str | None = None,
    sent: str | None = None,
    user_column: str | None = None,
    users: Sequence[int] | None = None,
    missing: str | None = None,
    missing_value: float | None = None,
) -> "pd.DataFrame":
    """Read the channels between three users and the relay, as the workflow does.

    path           A text table, or a parquet, .xlsx, .mat, .h5, .nc, .npy or .npz file.
    uplink         The name of an N×3 or 3×N array (3×3 has a channel per row), or a list of three
                   column names; "high/a" is the column a of the sheet high. The six standard
                   columns need none, and nor does a lone array. With six columns, that is the
                   uplinks and then the downlinks.
    downlink       Likewise. Left out, it is the same as the uplink.
    values         What real numbers are: "power_gain", "gain_db", "path_loss_db", "coefficient" or
                   "received_dbm". The standard columns need none. Complex numbers are
                   coefficients h, of gain |h|².
    sent           With "received_dbm", the power that was sent, such as "20 dBm".
    user_column    In a table with a row per link, the column that tells the three users apart, in
                   sorted order. `uplink` and `downlink` then name one column each, and each user's
                   n-th row belongs to channel n.
    users          Three users of a wider array, counted from 1 along its shorter axis.
    missing        An empty or NaN gain is refused, unless this is "skip", which leaves out its
                   row, or "dead", which makes the gain 0.
    missing_value  A number that marks a missing gain in the file, such as 0 or -999.

    Returns a row per channel, with the linear power gains `uplink_gain_1` to `uplink_gain_3` and
    `downlink_gain_1` to `downlink_gain_3`. These are the standard columns; in a file they may end
    in `_db`. Warns of a summary row that it left out, of hidden rows, and of implausible gains.
    Raises a ValueError that names the fault and, if a name is missing, lists what the file holds.
    """
    import pandas as pd

    found = read_gains(
        Path(path).expanduser(),
        uplink=_as_in_yaml(uplink),
        downlink=_as_in_yaml(downlink),
        values=values,
        sent=sent,
        user_column=user_column,
        users=_as_in_yaml(users),
        missing=missing,
        missing_value=missing_value,
    )
    for warning in found.warnings:
        warnings.warn(warning, stacklevel=2)
    return pd.DataFrame(found.gains, columns=GAIN_COLUMNS)


def _as_in_yaml(given: object) -> object:
    """Any sequence as a list of texts: pandas may have numbered the columns."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        return given
    return [*map(str, given)]
