"""Read a user's channels. No number is guessed at, and no row is left out without a word.

`formats` tells the kinds of file apart. `tables` and `arrays` take from a file the columns that
the `request` names, and `gains` turns those into linear power gains.
"""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from mwrc.channels.formats import find_columns
from mwrc.channels.gains import ChannelFile, to_gains
from mwrc.channels.request import VALUES, Request
from mwrc.model.gains import GAIN_COLUMNS, gains_digest

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["GAIN_COLUMNS", "VALUES", "ChannelFile", "gains_digest", "read_channels", "read_gains"]


def read_gains(
    path: Path,
    *,
    uplink: str | Sequence[str] | None = None,
    downlink: str | Sequence[str] | None = None,
    values: str | None = None,
) -> ChannelFile:
    """As `read_channels`, with the gains as an array, and the warnings left to the caller."""
    request = Request(path, uplink, downlink, values)
    return to_gains(find_columns(request), request)


def read_channels(
    path: str | Path,
    *,
    uplink: str | Sequence[str] | None = None,
    downlink: str | Sequence[str] | None = None,
    values: str | None = None,
) -> "pd.DataFrame":
    """Read the channels between three users and the relay, as the workflow does.

    path      A text table, or a parquet, .xlsx, .mat, .h5, .npy or .npz file.
    uplink    The name of an N×3 or 3×N array (3×3 has a channel per row), or a list of three
              column names. The six standard columns need none, and nor does a lone array. With
              six columns, that is the uplinks and then the downlinks.
    downlink  Likewise. Left out, it is the same as the uplink.
    values    What real numbers are: "power_gain", "gain_db", "path_loss_db" or "coefficient".
              The standard columns need none. Complex numbers are coefficients h, of gain |h|².

    Returns a row per channel, with the linear power gains `uplink_gain_1` to `uplink_gain_3` and
    `downlink_gain_1` to `downlink_gain_3`. These are the standard columns; in a file they may end
    in `_db`. Warns of a summary row that it left out, and of gains that look like a path loss.
    Raises a ValueError that names the fault and, if a name is missing, lists what the file holds.
    """
    import pandas as pd

    found = read_gains(Path(path).expanduser(), uplink=uplink, downlink=downlink, values=values)
    for warning in found.warnings:
        warnings.warn(warning, stacklevel=2)
    return pd.DataFrame(found.gains, columns=GAIN_COLUMNS)
