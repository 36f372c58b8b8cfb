"""What the figures read from a sweep's table, which has a row for each point."""

import numpy as np

from mwrc.contest.winners import lead_columns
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
    columns = {f"gee_{scheme}": points[f"gee_overall_{scheme}"] for scheme in variation.schemes}
    columns |= lead_columns(variation.schemes, np.stack(list(columns.values()), axis=1))
    if "gee_bit_per_joule" in points:
        bandwidth = points.columns.get("link.bandwidth", np.asarray(variation.setup.bandwidth))
        columns["gee_bit_per_joule"] = columns["gee"] * bandwidth
    return points.with_columns(**columns, winners=points.winners_overall)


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
