"""The optimal GEE against the SNR: Figs. 4 and 7, and each scenario of the user's."""

from typing import TYPE_CHECKING

import numpy as np

from mwrc.model.arrays import Flags
from mwrc.model.system import System
from mwrc.plots import notebook
from mwrc.plots.canvas import Canvas, Files
from mwrc.plots.panel import Panel, with_outcome
from mwrc.plots.style import SNR_LABEL
from mwrc.plots.units import gee_unit
from mwrc.settings.typed import Style
from mwrc.table import Table
from mwrc.wording.conditions import describe_floor, describe_systems
from mwrc.wording.numbers import listed, quantity

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_AS_LINE = ("dinkelbach", "alternating", "exact", "monotonic", "polyblock")  # the paper's first
_AS_MARKERS = {"monotonic": "white", "polyblock": "#bbbbbb"}
_MOST_MARKERS = 45
_TITLES = {4: "Fig. 4: Cooperative GEE", 7: "Fig. 7: GEE of the board-to-board link"}


def plot_scenario(table: "pd.DataFrame", ax: "Axes | None" = None) -> "Axes":
    """Draw each scheme's optimal GEE against the SNR on `ax`, or on new axes, and return them.

    `table` comes from `solve_scenario`, whole or filtered, or from one of a scenario's parquet
    files. A curve ends where its scheme cannot meet `min_rate`, and unconverged points are
    crossed out. Of several methods, the paper's is the line, and a global search the markers.
    """
    optima = notebook.as_table(table, ["snr_db", "gee"], "solve_scenario")
    if "channel" in optima:
        raise ValueError("table has a row per channel: draw a study with mwrc.plot_study")
    # A parquet file has its scheme and its method in its name alone.
    named = Table({"scheme": "optimum", "method": "exact", **optima.columns})
    notebook.require_unique(named, ["scheme", "method", "snr_db"])
    return notebook.plot(draw_optima, named, ax, table)


def gee_against_snr(
    *, style: Style, optima: Table, systems: dict[str, dict[str, System]], number: int = 0
) -> Files:
    """A panel for each scenario in `systems`. `number` is the figure's in the paper."""
    letters = ["(a) ", "(b) "] if len(systems) > 1 else [""]
    titles, sentences = [], []
    for letter, (name, own) in zip(letters, systems.items(), strict=True):
        system = next(iter(own.values()))
        noises = dict.fromkeys(quantity(n, "W") for n in (system.noise_user, system.noise_relay))
        titles.append(f"{letter}Noise {listed(noises)}" if letter else "")
        sentences += [f"{letter}Scenario {name}: {describe_systems(own)}."]
        sentences += [describe_floor(system.min_rate)]
    not_converged = np.sum(~optima.converged)
    if number == 7:  # markers would hide the crossings
        optima = optima.take(_on_line(optima) | ~np.isin(optima.method, list(_AS_MARKERS)))
    lines, marked = set(optima.method[_on_line(optima)]), set(optima.method[_as_marker(optima)])
    if not optima.feasible.all():
        sentences.append("A scheme has no curve where it cannot meet that floor.")
    with Canvas(
        style, titles, aspect=0.8 if len(titles) > 1 else 0.68, data_per_panel=True
    ) as canvas:
        for panel, name in zip(canvas.panels, systems, strict=True):
            draw_optima(panel, optima.where(scenario=name))
        return canvas.files(
            _TITLES.get(number, f"GEE in scenario {listed(systems)}"),
            "The highest GEE within the power limits.",
            *sentences,
            f"Lines: {listed(sorted(lines))}.",
            f"Markers: {listed(sorted(marked))}." if marked else "",
            not_converged=not_converged,
        )


def draw_optima(panel: Panel, optima: Table) -> None:
    scale, unit = gee_unit(optima)
    optima = with_outcome(optima).with_columns(gee=optima.gee * scale)
    lines, others = optima.take(_on_line(optima)), optima.take(~_on_line(optima))
    panel.curves(lines, "snr_db", lines.gee)
    panel.cross_out(others.snr_db, others.gee, others.not_converged)
    for method, marked in optima.take(_as_marker(optima)).groups("method").items():
        look = {"linestyle": "", "markerfacecolor": _AS_MARKERS[method]}
        for scheme, rows in marked.groups("scheme").items():
            marks = {"marker": panel.looks[scheme].marker, "markersize": 3, "zorder": 1.9}
            every = -(-len(rows) // _MOST_MARKERS)
            panel.line(scheme, rows.snr_db, rows.gee, markevery=every, **look, **marks)
            panel.record("snr_db", rows.snr_db, **{f"{scheme}_{method}": rows.gee})
        panel.key(method, marker="o", **look)
    panel.label_y("GEE", unit)
    panel.ax.set(xlabel=SNR_LABEL, ylim=(0, None))


def _on_line(optima: Table) -> Flags:
    """The rows of each scheme's foremost method."""
    chosen = np.zeros(len(optima), dtype=bool)
    for scheme, rows in optima.groups("scheme").items():
        method = next((name for name in _AS_LINE if name in rows.method), rows.method[0])
        chosen |= (optima.scheme == scheme) & (optima.method == method)
    return chosen


def _as_marker(optima: Table) -> Flags:
    return np.isin(optima.method, list(_AS_MARKERS)) & ~_on_line(optima)
