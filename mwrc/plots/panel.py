"""One axes, and the marks that mean the same in every figure."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from mwrc.model.arrays import Flags, Floats, Integers
from mwrc.plots.figure_data import FigureData
from mwrc.plots.style import (
    INFEASIBLE,
    INFEASIBLE_COLOR,
    INFEASIBLE_HATCH,
    NEUTRAL_COLOR,
    WARNING_COLOR,
    Looks,
    outlined,
)
from mwrc.table import Column, Table

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

_FEW_POINTS = 6  # unmarked, the corners of such a line would look like physics
_LAST_FEASIBLE, _NOT_CONVERGED = "last feasible point", "not converged"


@dataclass
class Panel:
    ax: "Axes"
    looks: Looks = field(default_factory=lambda: Looks({}))
    data: FigureData = field(default_factory=FigureData)
    y_unit: str = ""

    def label_y(self, words: str, unit: str) -> None:
        self.y_unit = unit
        self.ax.set_ylabel(f"{words} ({unit})")

    def record(self, x_name: str, x: ArrayLike, /, **curves: ArrayLike) -> None:
        """Put curves into the figure's CSV, in the unit that `label_y` gives before or after."""
        self.data.add(x_name, x, lambda: self.y_unit, **curves)

    def curves(self, table: Table, x: str, y: ArrayLike, suffix: str = "", **changes: Any) -> None:
        """Draw and record `y`, a value for each row, against the column `x`: a line per scheme.

        Rows in the column `infeasible` are left out, and those in `not_converged` crossed out.
        """
        table = Table({"infeasible": False, "not_converged": 0, **table.columns, "y": y})
        table = table.with_columns(y=np.where(table.infeasible, np.nan, table.y))
        for scheme, rows in table.groups("scheme").items():
            rows = rows.sorted_by(x)
            label = self.legend_label(scheme, rows.infeasible)
            self.line(scheme, rows[x], rows.y, **{"label": label} | changes)
            self.record(x, rows[x], **{scheme + suffix: rows.y})
            beside = next_to(rows.infeasible)
            self.mark_ends(scheme, rows[x][beside], rows.y[beside])
            self.cross_out(rows[x], rows.y, rows.not_converged)
        places = np.unique(table[x])
        self.shade_infeasible(places, ~np.isin(places, table[x][~table.infeasible]))
        if len(places) == 1:
            self.ax.set_xticks(places)

    def legend_label(self, scheme: str, infeasible: Flags) -> str:
        """A scheme that is infeasible throughout has nothing drawn, so its label says why."""
        label = self.looks[scheme].label
        return f"{label} ({INFEASIBLE})" if infeasible.all() else label

    def line(self, scheme: str, x: Column, y: Column, **changes: Any) -> None:
        look = self.looks[scheme]
        marker = look.marker if len(x) <= _FEW_POINTS else None
        style = {"color": look.color, "linestyle": look.linestyle, "marker": marker} | changes
        self.ax.plot(x, y, **style)

    def mark_ends(self, scheme: str, x: Floats, y: Floats) -> None:
        """Mark the points beyond which a scheme is infeasible."""
        if np.isfinite(y).any():
            end: Any = {"marker": "|", "markersize": 9, "markeredgewidth": 1.6, "linestyle": ""}
            self.ax.plot(x, y, color=self.looks[scheme].color, clip_on=False, zorder=4, **end)
            self.key(_LAST_FEASIBLE, **end)

    def shade_infeasible(self, x: Floats, where: Flags) -> None:
        """Shade from the first to the last of each run of `x` at which nothing is feasible."""
        look = outlined(INFEASIBLE_COLOR, INFEASIBLE_HATCH) | {"edgecolor": "#999999", "zorder": 0}
        for first, last in runs_of(where):
            lone: Any = {"linewidth": 4} if last - first == 1 else {}
            self.ax.axvspan(x[first], x[last - 1], label=INFEASIBLE, **look | lone)

    def cross_out(self, x: ArrayLike, y: ArrayLike, not_converged: ArrayLike) -> None:
        """Cross out the points at which a solver missed its tolerance, once or more."""
        x, y, where = np.broadcast_arrays(x, np.nan_to_num(y), np.greater(not_converged, 0))
        if where.any():
            cross: Any = {"color": WARNING_COLOR, "markersize": 6, "zorder": 5, "clip_on": False}
            self.ax.plot(x[where], y[where], "x", label=_NOT_CONVERGED, **cross)

    def label_bar(self, text: str, x: float, y: float, *, upright: bool = True) -> None:
        """Write a value past the end of its bar."""
        offset, align = ((0, 2), ("center", "bottom")) if upright else ((3, 0), ("left", "center"))
        self.ax.annotate(text, (x, y), offset, textcoords="offset points", ha=align[0], va=align[1])

    def key(self, label: str, color: str = NEUTRAL_COLOR, **line: Any) -> None:
        """Add a line to the legend alone."""
        self.ax.plot([], [], label=label, color=color, **line)

    def area_key(self, label: str, color: Any, hatch: str) -> None:
        self.ax.fill([], [], label=label, **outlined(color, hatch))

    def note(self, text: str) -> None:
        """Say in the middle of the panel why it is empty."""
        self.ax.text(0.5, 0.5, text, ha="center", va="center", transform=self.ax.transAxes)


def legend_entries(panels: Iterable[Panel]) -> dict[str, "Artist"]:
    """Each label once, with the marks of trouble last."""
    entries: dict[str, Artist] = {}
    for panel in panels:
        for handle, label in zip(*panel.ax.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    for label in (_LAST_FEASIBLE, INFEASIBLE, _NOT_CONVERGED):
        if label in entries:
            entries[label] = entries.pop(label)
    return entries


def runs_of(where: Flags) -> Integers:
    """A row for each run of true places: its first, and the one after its last."""
    return np.flatnonzero(np.diff(np.r_[False, where, False])).reshape(-1, 2)


def next_to(where: Flags) -> Flags:
    """The places with a neighbour in `where`."""
    return np.r_[where[1:], False] | np.r_[False, where[:-1]]


def with_outcome(optima: Table) -> Table:
    """With the columns that `Panel.curves` marks. Only a proof makes a point infeasible."""
    known = Table({"converged": True, "feasible": True, **optima.columns})
    return optima.with_columns(
        infeasible=known.converged & ~known.feasible, not_converged=~known.converged
    )
