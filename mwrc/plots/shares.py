"""Shares of the channels, such as the outage, on a logarithmic axis with their intervals."""

from typing import Any

import numpy as np

from mwrc.contest.summary import interval_of_share
from mwrc.model.arrays import Floats
from mwrc.plots.panel import Panel, next_to
from mwrc.plots.style import NEUTRAL_COLOR
from mwrc.table import Table

INTERVALS = (
    "The ranges are 95 % confidence intervals (Wilson). A logarithmic axis has no 0, so a share of "
    "0 is drawn as the top of its interval."
)
_NONE_SEEN: dict[str, Any] = {"marker": "v", "markerfacecolor": "white", "linestyle": ""}


def draw_share_curves(panel: Panel, rows: Table, x: str, share: Floats, suffix: str = "") -> None:
    """`rows` has a `scheme`, the column `x`, `channels` and `independent_channels`."""
    for scheme, own in _in_percent(rows, share).groups("scheme").items():
        own, look = own.sorted_by(x), panel.looks[scheme]
        seen = np.where(own.share > 0, own.share, np.nan)
        panel.line(
            scheme, own[x], seen, label=look.label, marker=look.marker, markevery=_marked(seen)
        )
        panel.ax.fill_between(
            own[x], own.low, own.high, own.share > 0, color=look.color, alpha=0.15, lw=0
        )
        _mark_none_seen(panel, own[x], own)
        panel.cross_out(own[x], own.high, own.columns.get("not_converged", 0))
        _record(panel, x, own[x], scheme + suffix, own)
    _scale(panel, rows)


def draw_share_marks(panel: Panel, rows: Table, share: Floats) -> None:
    """A mark for each scheme, at one SNR."""
    for place, (scheme, own) in enumerate(_in_percent(rows, share).groups("scheme").items()):
        look = panel.looks[scheme]
        if own.share[0] > 0:
            panel.ax.plot([place] * 2, [*own.low, *own.high], "_-", color=look.color, markersize=8)
            panel.ax.plot(place, own.share, marker=look.marker, color=look.color, markersize=6)
        _mark_none_seen(panel, np.array([place]), own)
        _record(panel, "snr_db", own.snr_db, scheme, own)
    _scale(panel, rows)


def _in_percent(rows: Table, share: Floats) -> Table:
    low, high = interval_of_share(share, rows.independent_channels)
    return rows.with_columns(share=100 * share, low=100 * low, high=100 * high)


def _marked(seen: Floats) -> list[int]:
    """A few points, and each that has no neighbour, as it would not show on a line."""
    is_seen = np.isfinite(seen)
    is_regular = np.arange(len(seen)) % max(len(seen) // 8, 1) == 0
    return np.flatnonzero(is_seen & (is_regular | ~next_to(is_seen))).tolist()


def _mark_none_seen(panel: Panel, x: Floats, own: Table) -> None:
    """All schemes have the same interval there, so the mark is in no scheme's colour."""
    if (none := own.share == 0).any():
        every = max(len(x) // 25, 1)
        panel.key("0: top of its interval", **_NONE_SEEN)
        panel.ax.plot(
            x[none],
            own.high[none],
            color=NEUTRAL_COLOR,
            markevery=every,
            clip_on=False,
            **_NONE_SEEN,
        )


def _record(panel: Panel, x_name: str, x: Floats, name: str, own: Table) -> None:
    panel.record(x_name, x, **{name: own.share, f"{name}_low": own.low, f"{name}_high": own.high})


def _scale(panel: Panel, rows: Table) -> None:
    """From below the interval of a single channel."""
    panel.ax.set_yscale("log")
    panel.ax.set_ylim(10 / rows.channels[0], 130)
    panel.ax.yaxis.set_major_formatter("{x:g}")
