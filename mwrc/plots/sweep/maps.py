"""Values over a plane of two parameters, drawn cell by cell."""

import textwrap
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from mwrc.contest.points import Failure, Outcome
from mwrc.model.arrays import Flags, Floats
from mwrc.model.grids import evenly_spread
from mwrc.plots.panel import Panel
from mwrc.plots.style import INFEASIBLE, INFEASIBLE_COLOR, INFEASIBLE_HATCH
from mwrc.table import Column, Table
from mwrc.wording.verdict import TOO_CLOSE

_MOST_IN_A_FILE = 50  # values to a side; pgfplots runs out of memory on many more
VEIL_HATCH = "----"
_WITHOUT_WINNER = {
    Failure.NO_RATE: ("no rate", "white", ""),
    Failure.UNDECIDED: ("undecided", "#ffc9c9", ""),
    Failure.INFEASIBLE: (INFEASIBLE, INFEASIBLE_COLOR, INFEASIBLE_HATCH),
}
# Paler than any scheme, whose colour would name a winner.
CLOSE_COLOR = "#fff6c2"
_CLOSE_HATCHES = ("||||", "++", "oo", "////")


class Cells:
    """A cell around each of some points of a grid, on a panel whose scales are set."""

    def __init__(self, panel: Panel, x: Floats, y: Floats) -> None:
        self._panel = panel
        (xs, columns), (ys, rows) = (np.unique(v, return_inverse=True) for v in (x, y))
        self._places, self._shape = (rows, columns), (len(ys), len(xs))
        self._edges = cell_edges(xs, panel.ax.get_xscale()), cell_edges(ys, panel.ax.get_yscale())
        panel.ax.set(xlim=self._edges[0][[0, -1]], ylim=self._edges[1][[0, -1]])
        panel.ax.grid(False)

    def fill(self, where: Flags, color: Any, hatch: str) -> None:
        self._panel.ax.contourf(*self._corners(where), [0.5, 1.5], colors=[color], hatches=[hatch])

    def veil(self, where: Flags) -> None:
        self.fill(where, (1, 1, 1, 0.55), VEIL_HATCH)

    def outline(self, where: Flags) -> None:
        x, y, inside = self._corners(where)
        if not inside.all():
            self._panel.ax.contour(x, y, inside, [0.5], colors="black", linewidths=0.5)

    def shade(self, values: Floats, label: str, top: float = 0) -> None:
        from matplotlib.colors import PowerNorm

        # On a square-root scale, a close race still shows beside a clear win.
        scale = PowerNorm(0.5, vmin=0, vmax=top or np.nanmax(values, initial=0) or 1)
        self._shade(values, label, scale)

    def shade_range(self, values: Floats, label: str) -> None:
        """From the least of the values to the highest."""
        from matplotlib.colors import Normalize

        self._shade(values, label, Normalize() if np.isfinite(values).any() else Normalize(0, 1))

    def _shade(self, values: Floats, label: str, scale: Any) -> None:
        ax, cells = self._panel.ax, self._spread(values, np.nan)
        shades = ax.pcolormesh(*self._edges, cells, cmap="YlGnBu", norm=scale, rasterized=True)
        ax.figure.colorbar(shades, ax=ax, label=label)

    def _spread(self, values: Column, otherwise: float) -> Floats:
        cells = np.full(self._shape, otherwise)
        cells[self._places] = values
        return cells

    def _corners(self, where: Flags) -> tuple[Floats, Floats, Floats]:
        """Each cell as its four corners, so that outlines follow the cells and invent nothing."""
        x, y = (np.repeat(edges, 2)[1:-1] for edges in self._edges)
        return x, y, self._spread(where, 0.0).repeat(2, axis=0).repeat(2, axis=1)


class Area(NamedTuple):
    """The points that share a look, by their outcomes."""

    outcomes: list[Outcome]
    label: str
    color: Any
    hatch: str


def areas(panel: Panel, outcomes: list[Outcome]) -> Iterator[Area]:
    """Those that occur: the winners, then what is too close to call, then the rest."""
    from matplotlib.colors import to_rgb

    close = sorted((outcome for outcome in outcomes if outcome.is_too_close), key=str)
    for scheme in panel.looks.in_order(own.winners[0] for own in outcomes if len(own.winners) == 1):
        look = panel.looks[scheme]
        tint = tuple(0.5 + np.array(to_rgb(look.color)) / 2)
        yield Area([Outcome((scheme,))], look.label, tint, look.hatch)
    if len(close) > len(_CLOSE_HATCHES):  # the legend would crowd out the map
        yield Area(close, TOO_CLOSE, CLOSE_COLOR, _CLOSE_HATCHES[0])
    else:
        for outcome, hatch in zip(close, _CLOSE_HATCHES, strict=False):
            names = " / ".join(panel.looks[scheme].label for scheme in outcome.winners)
            label = textwrap.fill(f"{TOO_CLOSE}: {names}", 36, break_on_hyphens=False)
            yield Area([outcome], label, CLOSE_COLOR, hatch)
    for failure, its_look in _WITHOUT_WINNER.items():
        if (outcome := Outcome(failure=failure)) in outcomes:
            yield Area([outcome], *its_look)


def record_map(
    panel: Panel, points: Table, keys: Iterable[str], unit: str, **cells: Column
) -> None:
    """Put values in this unit into the figure's CSV, thinned for pgfplots."""
    (x, y), kept = keys, np.ones(len(points), dtype=bool)
    for key in keys:
        values = np.unique(points[key])
        kept &= np.isin(points[key], values[evenly_spread(len(values), _MOST_IN_A_FILE)])
    panel.data.add(x, points[x][kept], unit, **Table({y: points[y], **cells}).take(kept).columns)


def cell_edges(values: Floats, scale: str) -> Floats:
    """Cell borders halfway between the values."""
    if len(values) == 1:
        return values[0] + np.array([-0.05, 0.05]) * (abs(values[0]) or 1)
    places = np.log(values) if scale == "log" else values
    edges = np.concatenate([places[:1], (places[1:] + places[:-1]) / 2, places[-1:]])
    return np.exp(edges) if scale == "log" else edges
