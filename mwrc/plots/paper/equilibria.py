"""All equilibria with positive powers: how efficient they are, and where they lie."""

from typing import Any

import numpy as np

from mwrc.plots.canvas import Canvas, Files
from mwrc.plots.panel import Panel, with_outcome
from mwrc.plots.style import SNR_LABEL
from mwrc.settings.typed import Players, Style
from mwrc.table import Table
from mwrc.wording.conditions import describe_players
from mwrc.wording.numbers import quantity

_SHADE = "#e4eef6"
_OPTIMUM: Any = {"linestyle": "", "markerfacecolor": "white", "markersize": 5}


def ranges_and_sets(
    *, style: Style, ranges: Table, sets: Table, snr_db: float, players: Players
) -> Files:
    titles = ["(a) From the worst to the best", f"(b) The powers at {quantity(snr_db, 'dB')}"]
    with Canvas(style, titles, aspect=0.84, data_per_panel=True) as canvas:
        draw_ranges(canvas.panels[0], ranges)
        draw_sets(canvas.panels[1], sets)
        return canvas.files(
            "The whole set of equilibria",
            "(a) The GEE of the best equilibrium over the cooperative optimum (lines), and the "
            "range down to the worst with positive powers (shaded): the prices of stability and "
            "anarchy. NNC and AF have one such equilibrium. DF and the outer bound have a curve of "
            "them, on which both hops carry the same rate, and whose efficiency falls towards 0. "
            "(b) Those curves and points in the plane of the powers.",
            describe_players(players),
            not_converged=np.sum(~ranges.converged) + np.sum(~sets.converged),
        )


def draw_ranges(panel: Panel, ranges: Table) -> None:
    panel.curves(with_outcome(ranges), "snr_db", ranges.efficiency_best, "_best")
    for scheme, rows in ranges.groups("scheme").items():
        panel.record("snr_db", rows.snr_db, **{f"{scheme}_worst": rows.efficiency_worst})
        span = rows.snr_db, rows.efficiency_worst, rows.efficiency_best
        if len(rows) > 1:
            panel.ax.fill_between(*span, color=_SHADE, linewidth=0, zorder=0)
        else:
            panel.ax.vlines(*span, color=_SHADE, linewidth=8, zorder=0)
    if wide := ranges.take(ranges.efficiency_worst < ranges.efficiency_best).groups("scheme"):
        whose = ", ".join(panel.looks[scheme].label for scheme in wide)
        panel.ax.fill([], [], color=_SHADE, linewidth=0, label=f"range ({whose})")
    panel.ax.set(xlabel=SNR_LABEL, ylabel="GEE over the cooperative GEE", ylim=(0, 1.03))


def draw_sets(panel: Panel, sets: Table) -> None:
    for scheme, rows in sets.groups("scheme").items():
        found, optimum = rows.where(kind="equilibrium"), rows.where(kind="optimum")
        marker = panel.looks[scheme].marker
        panel.line(scheme, found.p_user, found.p_relay, marker=marker, markevery=[-1], zorder=3)
        panel.line(scheme, optimum.p_user, optimum.p_relay, marker=marker, **_OPTIMUM)
        panel.record("p_user", found.p_user, **{scheme: found.p_relay})
        panel.record("p_user", optimum.p_user, **{f"{scheme}_optimum": optimum.p_relay})
    panel.key("highest equilibrium", marker="o", linestyle="")
    panel.key("cooperative optimum", marker="o", **_OPTIMUM)
    panel.ax.margins(0.06)
    panel.ax.set(xlabel="Users' power $P_S$ (W)")
    panel.label_y("Relay's power $P_R$", "W")
    panel.ax.set(xlim=(0, None), ylim=(0, None))
