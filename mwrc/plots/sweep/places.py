"""What a map of the relay's place has beyond any other: the users, and the best spot."""

from typing import Any

import numpy as np

from mwrc.contest.spots import Spot, relayed_gee
from mwrc.model.arrays import Numbers
from mwrc.model.places import POSITION_COLUMNS
from mwrc.plots.panel import Panel
from mwrc.plots.style import ON_A_BAR
from mwrc.plots.sweep.about import AboutSweep
from mwrc.plots.sweep.maps import record_map
from mwrc.plots.sweep.parameter_axes import cells_of
from mwrc.plots.units import gee_unit
from mwrc.table import Table
from mwrc.wording.numbers import quantity

_ROOM_AROUND_USERS = 0.1  # of the map's side
_MOST_STRETCHED = 2.5  # a longer map is squeezed, so that it can still be read


def draw_relayed_gee(panel: Panel, points: Table, sweep: AboutSweep, measure: str) -> None:
    scale, unit = gee_unit(points)
    gee = relayed_gee(points, sweep.variation.schemes)
    values = np.where(gee > 0, gee * scale, np.nan)
    cells = cells_of(panel, points, sweep.axes)
    cells.shade_range(values, f"{measure[0].upper()}{measure[1:]} ({unit})")
    record_map(panel, points, sweep.axes, unit, gee_relayed=values)
    panel.ax.set_title("Best relaying scheme")


def mark_places(panel: Panel, points: Table, spot: Spot | None) -> None:
    """The map grows to hold the users."""
    positions = np.reshape([points[name][0] for name in POSITION_COLUMNS], (3, 2))
    ax, (x, y) = panel.ax, np.transpose(positions)
    limits = [_widened(ax.get_xlim(), x), _widened(ax.get_ylim(), y)]
    mark: Any = {"linestyle": "", "markeredgecolor": "black", "zorder": 6}
    if spot:
        where = ", ".join(quantity(value, "m") for value in spot.place.values())
        star: Any = {"marker": "*", "markersize": 13, "color": "#ffd400", "clip_on": False}
        ax.plot(*spot.place.values(), label=f"best spot: {where}", **star | mark)
    ax.plot(x, y, marker="o", markersize=3.5, color="white", label="user", **mark)
    for user, place in enumerate(positions, start=1):
        ax.annotate(str(user), place, (0, 11), textcoords="offset points", zorder=7, **ON_A_BAR)
    ax.set(xlim=limits[0], ylim=limits[1])
    width, height = np.ptp(limits, axis=1)
    if max(width / height, height / width) <= _MOST_STRETCHED:
        ax.set_box_aspect(height / width)


def _widened(limits: tuple[float, float], places: Numbers) -> tuple[float, float]:
    room = _ROOM_AROUND_USERS * np.ptp([*limits, *places])
    return min(limits[0], places.min() - room), max(limits[1], places.max() + room)
