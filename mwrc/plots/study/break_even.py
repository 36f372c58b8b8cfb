"""All break-even values of a study in one figure."""

from math import log10
from typing import Any

import numpy as np

from mwrc.contest.crossings import Crossing, as_factor, crossings
from mwrc.contest.winners import NO_WINNER, among_best_in
from mwrc.model.setup import Setup
from mwrc.plots.canvas import Canvas, Files
from mwrc.plots.panel import Panel
from mwrc.plots.style import NEUTRAL_COLOR, outlined
from mwrc.settings.typed import AboutStudy, Style
from mwrc.table import Table
from mwrc.wording.schemes import all_named
from mwrc.wording.study import Sample, describe_sample
from mwrc.wording.values import stands_for_several, value_of

_TICKS = (0.1, 0.25, 0.5, 1, 2, 4, 10)
_EMS_OF_A_ROW, _EMS_OF_THE_AXES = 2.3, 4
_BARS = {True: ("no change", "#bdbdbd"), False: ("no change (estimate)", "white")}


def figure(
    style: Style, break_even: Table, study: AboutStudy, sample: Sample, conditions: str
) -> Files:
    height = _EMS_OF_A_ROW * len(break_even) + _EMS_OF_THE_AXES
    leaders = among_best_in(break_even, study.schemes)
    start = "no scheme works"
    if leaders:
        start = f"{all_named(leaders)} {'leads' if len(leaders) == 1 else 'lead'}"
    all_channels = Sample(sample.out_of, sample.out_of, sample.snr_db)
    several = [key for key in break_even.key if stands_for_several(key, study.setup)]
    with Canvas(style) as canvas:
        canvas.figure.set_figheight(height * style.font_size / 72)
        draw_break_even(canvas.panel, break_even, study.setup)
        return canvas.files(
            f"Break-even values of study {study.name}",
            f"On {describe_sample(all_channels)}, {start}.",
            "Each bar shows how far one number was moved alone without changing that.",
            "A mark shows the nearest value at which it was found to change, and who leads there.",
            "Where the users' values differ, all move in proportion, and the label has the highest."
            if several
            else "",
            "The positions move away from the relay or towards it, and the label has the farthest "
            "user's distance on the map."
            if "channels.positions" in several
            else "",
            *_describe_estimates(break_even, sample.out_of),
            conditions=conditions,
            not_converged=np.sum(~break_even.converged),
            noun="row",
            is_empty=not leaders and not crossings(break_even),
        )


def _describe_estimates(break_even: Table, channels: int) -> list[str]:
    sentences = []
    if break_even.channels[0] < channels:
        sentences.append(
            f"Filled bars and marks are confirmed on all channels. Hollow ones are estimates from "
            f"{break_even.channels[0]} of them, and can be far off."
        )
    elif not (break_even.lower_checked & break_even.upper_checked).all():
        sentences.append("Hollow bars and marks are estimates.")
    if not break_even.complete.all():
        sentences.append("The work budget cut short the search of each number with a star.")
    return sentences


def draw_break_even(panel: Panel, break_even: Table, setup: Setup) -> None:
    """A row for each number. That with the closest crossing is on top."""
    ax, found = panel.ax, crossings(break_even)
    keys = list(dict.fromkeys([*(one.key for one in found), *break_even.key.tolist()]))
    rows = break_even.take(np.array([break_even.key.tolist().index(key) for key in keys]))
    labels = []
    for at, key in enumerate(keys):
        given = rows.value[at]
        for end, is_checked in (
            ("holds_from", rows.lower_checked),
            ("holds_to", rows.upper_checked),
        ):
            if length := _place(key, given, rows[end][at]):
                label, color = _BARS[bool(is_checked[at])]
                ax.barh(at, length, 0.26, label=label, **outlined(color, ""))
        now = value_of(key, float(f"{given:.4g}"), setup)
        labels.append(f"{key}{'' if rows.complete[at] else ' *'}\n{now}")
    for crossing in found:
        _mark(panel, crossing, keys.index(crossing.key), setup)
    ax.axvline(0, color=NEUTRAL_COLOR, linewidth=0.8)
    ax.set_yticks(range(len(keys)), labels, size="small", linespacing=1)
    ax.set_xticks(np.log10(_TICKS), [f"{tick:g}" for tick in _TICKS])
    ax.set_xlabel(
        "Factor on the number (10 dB is 10)" if "dB" in rows.unit else "Factor on the number"
    )
    ax.set(xlim=(-1.25, 1.25), ylim=(len(keys) - 0.5, -0.8))
    ax.grid(False, axis="y")
    names = "value", "lower", "upper", "winner_below", "winner_above", "unit"
    columns = rows.select(*names, "lower_checked", "upper_checked").columns
    panel.data.add("key", rows.key, "that of the column unit", **columns)


def _mark(panel: Panel, crossing: Crossing, row: int, setup: Setup) -> None:
    place = _place(crossing.key, crossing.given, crossing.value), row
    color, marker, label = NEUTRAL_COLOR, "X", "no scheme works"
    if crossing.winner != NO_WINNER:
        look = panel.looks[crossing.winner]
        color, marker, label = look.color, look.marker, look.label
    text, hollow = value_of(crossing.key, crossing.value, setup), dict[str, Any]()
    if not crossing.is_checked:
        text, label, hollow = f"about {text}", f"{label} (estimate)", {"markerfacecolor": "white"}
    panel.ax.plot(*place, marker, color=color, markersize=6, label=label, **hollow)
    # Away from the middle, where it cannot meet the other value of its row.
    side = "left" if crossing.value > crossing.given else "right"
    if abs(place[0]) > 0.45:
        side = "center"
    panel.ax.annotate(text, place, (0, 5), textcoords="offset points", ha=side, size="small")


def _place(key: str, given: float, value: float) -> float:
    return log10(as_factor(key, given, value))
