"""Figs. 5 and 6, and the best responses."""

from itertools import cycle
from typing import Any

import numpy as np

from mwrc.model.catalog import CATALOG
from mwrc.model.forms import Bottleneck
from mwrc.model.system import System
from mwrc.plots.canvas import Canvas, Files
from mwrc.plots.panel import Panel, with_outcome
from mwrc.plots.style import SNR_LABEL
from mwrc.plots.units import gee_unit
from mwrc.settings.typed import Players, Style
from mwrc.table import Table
from mwrc.wording.conditions import describe_players, describe_systems
from mwrc.wording.numbers import listed, quantity

_START_MARKERS = "os^Dv<>ph*"
_MOST_MARKERS = 35
_NEARLY_BEST = 0.9  # of the cooperative GEE, which no equilibrium exceeds
_PLAYERS: dict[str, Any] = {"users": {"linewidth": 3.2, "alpha": 0.35}, "relay": {"linewidth": 1.1}}


def comparison(
    *,
    style: Style,
    cooperative: Table,
    competitive: Table,
    systems: dict[str, System],
    players: Players,
    start: float,
) -> Files:
    with Canvas(style) as canvas:
        draw_comparison(canvas.panel, cooperative, competitive)
        return canvas.files(
            "Fig. 5: Cooperation against competition",
            "The optimal GEE (thick lines), and the GEE at the one equilibrium that Algorithm 3 "
            f"reaches from {100 * start:g} % of the relay's limit (markers), with "
            f"{describe_systems(systems)}.",
            describe_players(players),
            _describe_other_equilibria(cooperative, competitive),
            not_converged=np.sum(~cooperative.converged) + np.sum(~competitive.converged),
        )


def starts(*, style: Style, reached: Table, players: Players) -> Files:
    scale, unit = gee_unit(reached)
    by_scheme = reached.with_columns(gee=reached.gee * scale).groups("scheme")
    with Canvas(style, style.schemes.pick(by_scheme).labels, aspect=0.84, sharey=True) as canvas:
        for panel, rows in zip(canvas.panels, by_scheme.values(), strict=True):
            draw_starts(panel, rows)
        for panel in canvas.panels:  # only now is the shared axis's top known
            panel.label_y("GEE", unit)
            panel.ax.set(xlabel=SNR_LABEL, ylim=(0, None))
        return canvas.files(
            "Fig. 6: The game from different starts",
            "The GEE at the equilibrium that Algorithm 3 reaches when the relay starts at a "
            "fraction of its limit and the users move first.",
            describe_players(players),
            not_converged=np.sum(~reached.converged),
        )


def responses(
    *, style: Style, curves: Table, paths: Table, snr_db: float, players: Players
) -> Files:
    schemes = list(curves.groups("scheme"))
    with Canvas(style, style.schemes.pick(schemes).labels, aspect=0.8) as canvas:
        for panel, scheme in zip(canvas.panels, schemes, strict=True):
            draw_responses(panel, scheme, curves.where(scheme=scheme), paths.where(scheme=scheme))
        return canvas.files(
            "Best responses and the paths to the equilibria",
            "The power at which each player gets the most bits per joule, given the other's, at an "
            f"SNR limit of {quantity(snr_db, 'dB')} (Proposition 7). Every point on both "
            "curves is an equilibrium. Where the curves overlap, the start decides which one is "
            "reached. Each path begins after the users' first move.",
            describe_players(players),
        )


def draw_comparison(panel: Panel, cooperative: Table, competitive: Table) -> None:
    scale, unit = gee_unit(cooperative)
    panel.curves(with_outcome(cooperative), "snr_db", cooperative.gee * scale)
    thin: Any = {"linewidth": 0.5, "markerfacecolor": "white"}
    for scheme, rows in with_outcome(competitive).groups("scheme").items():
        every = -(-len(rows) // _MOST_MARKERS)
        marks = {"marker": panel.looks[scheme].marker, "markersize": 3.5, "markevery": every}
        panel.curves(rows, "snr_db", rows.gee * scale.max(), "_competitive", **thin, **marks)
    panel.key("cooperative")
    panel.key("competitive", marker="o", **thin)
    panel.label_y("GEE", unit)
    panel.ax.set(xlabel=SNR_LABEL, ylim=(0, None))


def draw_starts(panel: Panel, reached: Table) -> None:
    """One scheme's equilibria."""
    by_start = with_outcome(reached).groups("start")
    for index, ((start, rows), marker) in enumerate(zip(by_start.items(), cycle(_START_MARKERS))):
        # Staggered markers show each of several curves that coincide.
        gap = -(-len(rows) // _MOST_MARKERS)
        every = (index * gap % len(rows), len(by_start) * gap)
        marks: Any = {"marker": marker, "markerfacecolor": "white"}
        line: Any = {"linewidth": 1, "markevery": every, "label": None}
        panel.curves(rows, "snr_db", rows.gee, f"_start_{start}", **line, **marks)
        panel.key(_start_label(start), linestyle="", **marks)


def draw_responses(panel: Panel, scheme: str, curves: Table, paths: Table) -> None:
    ax = panel.ax
    for (player, line), whose in zip(_PLAYERS.items(), ("users'", "relay's"), strict=True):
        rows = _positive(curves.where(player=player))
        ax.plot(rows.p_user, rows.p_relay, color=panel.looks[scheme].color, **line)
        panel.record("p_user", rows.p_user, **{f"{scheme}_{player}": rows.p_relay})
        panel.key(f"{whose} best response", **line)
    for (start, path), marker in zip(paths.groups("start").items(), cycle(_START_MARKERS)):
        moves = _positive(path)
        look: Any = {"marker": marker, "linewidth": 0.6, "markerfacecolor": "white"}
        first_move = [0] if moves else []
        ax.plot(moves.p_user, moves.p_relay, "k", markevery=first_move, ms=6, **look)
        ax.plot(moves.p_user[-1:], moves.p_relay[-1:], "k.", zorder=4)
        panel.record("p_user", moves.p_user, **{f"{scheme}_start_{start}": moves.p_relay})
        panel.key(_start_label(start), **look)
    panel.key("equilibrium reached", marker=".", linestyle="", color="black")
    if len(_positive(curves)):
        ax.set(xscale="log", yscale="log")
    ax.set(xlabel="Users' power $P_S$ (W)")
    panel.label_y("Relay's power $P_R$", "W")
    ax.margins(0.04)
    ax.minorticks_off()


def _describe_other_equilibria(cooperative: Table, competitive: Table) -> str:
    forms = {scheme: CATALOG[scheme].form for scheme in competitive.groups("scheme")}
    if not (many := [scheme for scheme, form in forms.items() if isinstance(form, Bottleneck)]):
        return ""
    shown, optimal = (t.gee[np.isin(t.scheme, many)] for t in (competitive, cooperative))
    least = np.min(shown[optimal > 0] / optimal[optimal > 0], initial=1)
    rank = "are nearly the best: they keep" if least >= _NEARLY_BEST else "keep"
    names = listed(
        "the outer bound" if scheme == "outer" else CATALOG[scheme].label for scheme in many
    )
    return (
        f"For {names}, the equilibria at each SNR form a whole curve, down to a GEE of 0. Those "
        f"shown {rank} at least {int(100 * least)} % of the optimal GEE. The figure 'equilibria' "
        "shows the rest."
    )


def _start_label(start: str) -> str:
    return rf"start at {float(start):g} $P_R^\mathrm{{max}}$"


def _positive(rows: Table) -> Table:
    return rows.take((rows.p_user > 0) & (rows.p_relay > 0))
