"""Warn of gains that could be right, but more likely are a slip."""

from collections.abc import Sequence

import numpy as np

from mwrc.channels.file import ChannelFile
from mwrc.model.arrays import Flags, Floats, from_db
from mwrc.model.parameters import PATH_LOSS_ABOVE_DB

_OUTLIER_GAP_DB = 45  # wider than the step from a blocked link to a line of sight
_NEARLY_0_DB = 0.1
_MARKER_GAP_DB = 20  # fading leaves such a gap above one deep fade, but not above two equal ones


def warn_of_wrong_sign(gains: Floats, meanings: Sequence[str], file: ChannelFile) -> None:
    for meaning, looks, other in (
        ("gain_db", "a path loss", "path_loss_db"),
        ("path_loss_db", "a gain with its minus sign", "gain_db"),
    ):
        columns = (gains[:, at] for at, its in enumerate(meanings) if its == meaning)
        medians = [np.median(column[column > 0]) for column in columns if column.any()]
        # One strong user is no sign of it, but a whole hop is.
        if len(high := [gain for gain in medians if gain > from_db(PATH_LOSS_ABOVE_DB)]) >= 3:
            file.warn(
                f"gives gains of about +{10 * np.log10(np.median(high)):.0f} dB, "
                f"so what it holds looks like {looks}. If it is, set `values: {other}`."
            )
    if "received_dbm" in meanings and gains.any() and np.median(gains[gains > 0]) > 1:
        file.warn(f"holds powers that are mostly above the {file.sent} sent. Check `sent`.")


def warn_of_linear_numbers(columns: Sequence[Floats], file: ChannelFile) -> None:
    """`columns` were read as decibels. Watts and linear gains are all nearly 0 then."""
    largest = max(np.abs(own).max(where=np.isfinite(own), initial=0) for own in columns)
    if 0 < largest < _NEARLY_0_DB:
        file.warn(
            f"holds decibels that are all within {largest:.2g} of 0, so they look like linear "
            "numbers. For gains, set `values: power_gain`. Convert powers in W to dBm."
        )


def low_markers(gains: Floats) -> Flags:
    """The lowest gain, if it repeats far below all others, as a marker for "no path" does."""
    lowest = gains.min(where=gains > 0, initial=np.inf)
    above, is_lowest = gains.min(where=gains > lowest, initial=np.inf), gains == lowest
    # Within a row, a gain repeats if the hops are alike. A user may also stay at one far place.
    varies = np.any(is_lowest.any(axis=0) & ~is_lowest.all(axis=0))
    gap = from_db(_MARKER_GAP_DB if varies else _OUTLIER_GAP_DB)
    repeats = np.count_nonzero(is_lowest.any(axis=1)) > 1
    is_below_marker = above >= 1 and above == gains.max()  # such as 0 dB
    return is_lowest & bool(repeats and lowest * gap < above < np.inf and not is_below_marker)


def outliers(gains: Floats, in_db: bool) -> Flags:
    """The gains that a wide gap parts from all those below. Fading makes no such gap at the top."""
    if in_db and (is_lossless := gains == 1).any():  # logs write it for no signal, however often
        next_lower = gains.max(where=gains < 1, initial=0)
        if 0 < next_lower < from_db(-PATH_LOSS_ABOVE_DB):
            return is_lossless
    gap, count = from_db(_OUTLIER_GAP_DB), np.count_nonzero(gains)
    is_high = gains > gains.max() / gap
    if np.count_nonzero(is_high) > count / 2:  # the usual case, without a sort
        is_top = gains == gains.max()  # a marker may outnumber the readings
        if np.any(is_high & ~is_top) or np.count_nonzero(is_top) == count:
            return np.zeros(gains.shape, bool)
        return is_top & ~np.all(is_top | (gains == 0), axis=0)
    upper = np.sort(gains[gains > 0])[(count - 1) // 2 :]
    below_gaps = upper[:-1][upper[1:] > upper[:-1] * gap]
    is_above = gains > below_gaps.min(initial=np.inf)
    return is_above & ~np.all(is_above | (gains == 0), axis=0)  # a user may always be near
