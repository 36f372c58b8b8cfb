"""What the figures read from a sweep's table, which has a row for each point."""

from itertools import chain

import numpy as np

from mwrc.contest.points import judged_overall
from mwrc.contest.winners import AMONG_BEST, NO_WINNER, among_best_columns, lead_columns
from mwrc.model.arrays import Floats
from mwrc.settings.typed import Variation
from mwrc.table import Table


def of_winner(points: Table, name: str) -> Floats:
    """The winner's value in the columns `name`_{scheme}; NaN without a winner or such columns."""
    values = np.full(len(points), np.nan)
    for scheme in np.unique(points.winner):
        if f"{name}_{scheme}" in points:
            values = np.where(points.winner == scheme, points[f"{name}_{scheme}"], values)
    return values


def by_overall_gee(points: Table, variation: Variation) -> Table:
    """The points with the overall GEE in the place of the mean, and with its winners."""
    columns = {
        f"gee_{scheme}": points[f"gee_overall_{scheme}"] for scheme in variation.schemes.names
    }
    columns |= lead_columns(variation.schemes, np.stack(list(columns.values()), axis=1))
    if "gee_bit_per_joule" in points:
        bandwidth = points.columns.get("link.bandwidth", np.asarray(variation.setup.bandwidth))
        columns["gee_bit_per_joule"] = columns["gee"] * bandwidth
    return judged_overall(points).with_columns(**columns)


def completed(points: Table) -> Table:
    """A table from a user, who may have edited its winners, or stored it with an older release."""
    cells = points["winners" if "winners" in points else "winner"]
    distinct, of_point = np.unique(cells, return_inverse=True)
    winners = [cell.split() if cell != NO_WINNER else [] for cell in map(str, distinct)]
    names = list(dict.fromkeys([*schemes_in(points), *chain(*winners)]))
    flags = np.array([[name in own for name in names] for own in winners], dtype=bool)
    kept = [name for name in points.columns if not name.startswith(AMONG_BEST)]
    return points.select(*kept).with_columns(
        feasible=points.columns.get("feasible", True), **among_best_columns(names, flags[of_point])
    )


def schemes_in(points: Table) -> list[str]:
    names = [name.removeprefix("gee_") for name in points.columns if name.startswith("gee_")]
    return [name for name in names if not name.startswith(("bit_per_joule", "overall_"))]


def by_scheme(points: Table, key: str) -> Table:
    """A row for each scheme at each point."""
    parts = []
    for scheme in schemes_in(points):
        part = {"scheme": scheme, key: points[key], "gee": points[f"gee_{scheme}"]}
        if f"outage_{scheme}" in points:
            part["infeasible"] = points[f"outage_{scheme}"] == 1
        elif f"feasible_{scheme}" in points:
            part["infeasible"] = ~points[f"feasible_{scheme}"]
        if "link.bandwidth" in points:
            part["gee_bit_per_joule"] = points[f"gee_{scheme}"] * points["link.bandwidth"]
        elif "gee_bit_per_joule" in points and points.gee.any():
            bandwidth = points.gee_bit_per_joule.max() / points.gee.max()
            part["gee_bit_per_joule"] = points[f"gee_{scheme}"] * bandwidth
        parts.append(Table(part))  # type: ignore[arg-type]
    return Table.stack(parts)
