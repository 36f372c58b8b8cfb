"""All break-even values of a study in one figure."""

import numpy as np

from mwrc.contest.crossings import WIDEST_DB, WIDEST_FACTOR, crossings, offset
from mwrc.contest.winners import NO_WINNER
from mwrc.model.system import Setup
from mwrc.plots.canvas import Canvas, Files
from mwrc.plots.panel import Panel
from mwrc.plots.style import INFEASIBLE_COLOR, NEUTRAL_COLOR, outlined
from mwrc.settings.typed import Style
from mwrc.table import Table
from mwrc.wording.break_even import RANGE, describe_channels, state_start, value_of
from mwrc.wording.study import AboutStudy, Sample

_TICKS = (-1, -0.5, 0, 0.5, 1)
_EMS_OF_A_ROW, _EMS_OF_THE_AXES = 2.5, 7


def figure(
    style: Style, break_even: Table, study: AboutStudy, sample: Sample, conditions: str
) -> Files:
    height = _EMS_OF_A_ROW * len(break_even) + _EMS_OF_THE_AXES
    is_sample = break_even.channels[0] < sample.out_of
    with Canvas(style) as canvas:
        canvas.figure.set_figheight(height * style.font_size / 72)
        draw_break_even(canvas.panel, break_even, study.setup)
        return canvas.files(
            f"Break-even values of study {study.name}",
            f"They come from a search on {describe_channels(break_even, sample)}.",
            f"There {state_start(break_even)}.",
            "On all channels, the values can differ." if is_sample else "",
            "Each bar shows how far one number can move alone before that changes.",
            "A mark names the nearest value at which it does, and who leads there.",
            f"A bar without a mark ends where the search did: at {RANGE}, or at a limit.",
            conditions=conditions,
            not_converged=np.sum(~break_even.converged),
            noun="row",
            is_empty=break_even.winners[0] == NO_WINNER and not crossings(break_even),
        )


def draw_break_even(panel: Panel, break_even: Table, setup: Setup) -> None:
    """A row for each number. That with the closest crossing is on top."""
    ax, found = panel.ax, crossings(break_even)
    keys = list(dict.fromkeys([*(one.key for one in found), *break_even.key.tolist()]))
    rows = break_even.take(np.array([break_even.key.tolist().index(key) for key in keys]))
    labels = []
    for at, key in enumerate(keys):
        given = rows.value[at]
        low, high = (offset(key, given, rows[end][at]) for end in ("holds_from", "holds_to"))
        ax.barh(at, high - low, 0.3, low, label="no change", **outlined(INFEASIBLE_COLOR, ""))
        labels.append(f"{key}\n{value_of(key, given, setup)}")
    for one in found:
        place = offset(one.key, one.given, one.value), keys.index(one.key)
        color, marker, label = NEUTRAL_COLOR, "x", "no scheme works"
        if one.winner != NO_WINNER:
            look = panel.looks[one.winner]
            color, marker, label = look.color, look.marker, look.label
        ax.plot(*place, marker, color=color, markersize=7, label=label)
        # Towards the nearer edge, where it cannot meet the other value of its row.
        side = "left" if one.value > one.given else "right"
        if abs(place[0]) > 0.6:
            side = "center"
        text = value_of(one.key, one.value, setup)
        ax.annotate(text, place, (0, 6), textcoords="offset points", ha=side, size="small")
    ax.axvline(0, color=NEUTRAL_COLOR, linewidth=0.8)
    ax.set_yticks(range(len(keys)), labels, size="small", linespacing=1)
    ax.set_xticks(_TICKS, [f"×{WIDEST_FACTOR**tick:g}" for tick in _TICKS])
    ax.set(xlabel="Change of a number", xlim=(-1.3, 1.3), ylim=(len(keys) - 0.5, -0.8))
    ax.grid(False, axis="y")
    if "dB" in rows.unit:
        top = ax.secondary_xaxis("top")
        top.set_xticks(_TICKS, [f"{WIDEST_DB * tick:g}".replace("-", "−") for tick in _TICKS])
        top.set_xlabel("Change of a level (dB)")
    columns = rows.select("value", "lower", "upper", "winner_below", "winner_above", "unit").columns
    panel.data.add("key", rows.key, "that of the column unit", **columns)
