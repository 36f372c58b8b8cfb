"""Warn of gains that could be right, but more likely are a slip."""

from collections.abc import Sequence

import numpy as np

from mwrc.channels.file import ChannelFile
from mwrc.model.arrays import Flags, Floats, from_db
from mwrc.model.parameters import PATH_LOSS_ABOVE_DB

_OUTLIER_GAP_DB = 45  # wider than the step from a blocked link to a line of sight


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


def outliers(gains: Floats, in_db: bool) -> Flags:
    """The gains that a wide gap parts from all those below. Fading makes no such gap at the top."""
    if in_db and (is_lossless := gains == 1).any():  # logs write it for no signal, however often
        next_lower = gains.max(where=gains < 1, initial=0)
        if 0 < next_lower < from_db(-PATH_LOSS_ABOVE_DB):
            return is_lossless
    gap, count = from_db(_OUTLIER_GAP_DB), np.count_nonzero(gains)
    if np.count_nonzero(gains > gains.max() / gap) > count / 2:  # the usual case, without a sort
        return np.zeros(gains.shape, bool)
    upper = np.sort(gains[gains > 0])[(count - 1) // 2 :]
    below_gaps = upper[:-1][upper[1:] > upper[:-1] * gap]
    is_above = gains > below_gaps.min(initial=np.inf)
    return is_above & ~np.all(is_above | (gains == 0), axis=0)  # a user may always be near
