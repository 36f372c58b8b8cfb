"""A value for each scheme of a study: curves along its SNR axis, or bars at its one SNR."""

import textwrap
from itertools import pairwise
from typing import Any

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.plots.panel import Panel
from mwrc.plots.style import INFEASIBLE, SNR_LABEL, outlined
from mwrc.table import Table
from mwrc.wording.numbers import three_digits

_EMS_OF_A_NAME, _EMS_OF_A_LETTER = 4, 0.55


def draw_per_scheme(
    panel: Panel, means: Table, y: Floats, spread: Floats | None = None, suffix: str = ""
) -> None:
    """Curves against the SNR, or bars if there is only one. `spread` is half a range's width."""
    ax = panel.ax
    y = np.where(means.infeasible, np.nan, y)
    if np.ptp(means.snr_db):
        panel.curves(means, "snr_db", y, suffix)
        ax.set_xlabel(SNR_LABEL)
    else:
        tops = y if spread is None else y + np.nan_to_num(spread)
        for place, scheme in enumerate(means.scheme):
            if np.isfinite(y[place]):
                look = panel.looks[scheme]
                ax.bar(place, y[place], **outlined(look.color, look.hatch))
                panel.label_bar(three_digits(y[place]), place, tops[place])
            panel.record("snr_db", means.snr_db[:1], **{scheme + suffix: y[place]})
        ax.margins(y=0.1)
        name_bars(panel, means, y)
    if spread is None:
        return
    ranges = means.with_columns(low=np.maximum(y - spread, 0), high=y + spread).groups("scheme")
    for place, (scheme, rows) in enumerate(ranges.items()):
        rows = rows.take(np.argsort(rows.snr_db))
        if np.ptp(means.snr_db):
            color = panel.looks[scheme].color
            ax.fill_between(rows.snr_db, rows.low, rows.high, color=color, alpha=0.15, lw=0)
        else:
            ax.plot([place, place], [*rows.low, *rows.high], "_-", color="#777777", markersize=8)
        panel.record(
            "snr_db", rows.snr_db, **{f"{scheme}_low": rows.low, f"{scheme}_high": rows.high}
        )


def name_bars(panel: Panel, means: Table, heights: Floats) -> None:
    ax, labels = panel.ax, [panel.looks[scheme].label for scheme in means.scheme]
    for place in np.flatnonzero(means.infeasible):
        ax.annotate(
            INFEASIBLE, (place, 0), (0, 4), textcoords="offset points", rotation=90, ha="center"
        )
    panel.cross_out(range(len(means)), heights, means.not_converged)
    em = ax.xaxis.label.get_fontproperties().get_size_in_points() * ax.figure.dpi / 72
    ems_per_bar = ax.bbox.width / len(means) / em
    letters = 8 if ems_per_bar > _EMS_OF_A_NAME else 5  # breaks AF-SND in two
    wrapped = [textwrap.wrap(label, letters, break_long_words=False) for label in labels]
    widths = [_EMS_OF_A_LETTER * max(map(len, lines)) for lines in wrapped]
    if all((left + right) / 2 <= ems_per_bar for left, right in pairwise(widths)):
        ax.set_xticks(range(len(means)), ["\n".join(lines) for lines in wrapped])
    else:
        ax.set_xticks(range(len(means)), labels, rotation=40, ha="right", rotation_mode="anchor")
    ax.set_xlim(-0.6, len(means) - 0.4)
    ax.grid(False, axis="x")


def percent_axis(means: Table) -> dict[str, Any]:
    """Curves need room at both ends, and bars for their values."""
    return {"yticks": range(0, 101, 20), "ylim": (-3, 103) if np.ptp(means.snr_db) else (0, 110)}
