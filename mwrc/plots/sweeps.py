"""A sweep's figure: curves for one parameter, a map for two, each scheme's wins for more."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from mwrc.model.arrays import Floats, Integers
from mwrc.model.grids import grid_size, product_size
from mwrc.plots import notebook
from mwrc.plots.canvas import Canvas, Files
from mwrc.plots.maps import NO_RATE, UNDECIDED, VEIL_HATCH, Cells, regions
from mwrc.plots.panel import Panel
from mwrc.plots.style import INFEASIBLE, SNR_LABEL, outlined
from mwrc.plots.wording import describe_fairness, describe_floor, gee_axis, listed, quantity
from mwrc.settings.typed import Style, Variation
from mwrc.table import Batches, Column, Table, rows_at

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_MOST_ON_A_CURVE, _MOST_ON_A_MAP_SIDE = 2000, 400
_MOST_IN_A_MAP_FILE = 50  # to a side; pgfplots runs out of memory on many more
_NO_RIVAL_COLOR = "#7a0177"
_RIVALS = "Bounds and the pessimistic NNC do not compete."


def plot_sweep(table: "pd.DataFrame", ax: "Axes | None" = None) -> "Axes":
    """Draw a sweep on `ax`, or on new axes, and return them.

    `table` comes from `solve_sweep`, whole or filtered, or from a sweep's parquet file. If one
    parameter varies in it, each scheme's GEE is a curve. Two give a map of the winner, and more
    give each scheme's share of the points. Ties and infeasible points are drawn as such.
    """
    from mwrc.settings.sweeps import SWEEPABLE

    points = notebook.as_table(table, ["winner", "margin", "gee", "converged"], "solve_sweep")
    keys = [key for key in points.columns if key in SWEEPABLE]
    if not keys:
        raise ValueError("table has no column of a parameter that a sweep can vary")
    varying = [key for key in keys if np.ptp(points[key])] or keys[:1]
    units = {key: SWEEPABLE[key].unit for key in varying}
    draw = {1: draw_curves, 2: draw_winners}.get(len(units))
    if draw is None:
        return notebook.plot(lambda panel, rows: draw_wins(panel, [rows]), points, ax)
    return notebook.plot(lambda panel, rows: draw(panel, rows, units), points, ax)


def winners(
    *, style: Style, points: Batches, sweep: str, base: str, variation: Variation, caveat: str
) -> Files:
    count = len(variation.vary)
    titles = ["Most efficient scheme", ""] if count == 2 else [""]
    aspect, show = {1: (0.68, _show_curves), 2: (0.86, _show_map)}.get(count, (0.5, _show_wins))
    with Canvas(style, titles, aspect=aspect, sharex=True, sharey=True) as canvas:
        return canvas.files(
            f"Sweep {sweep} of {'study' if variation.fairness else 'scenario'} {base}",
            show(canvas, points, variation),
            *_describe_fixed(variation, caveat),
            not_converged=sum(np.sum(~batch.converged) for batch in points),
            counted="points",
        )


# Each of these draws one kind of figure, and returns the sentences that say what it shows.
def _show_curves(canvas: Canvas, points: Batches, variation: Variation) -> str:
    draw_curves(canvas.panel, _thinned(points, variation, _MOST_ON_A_CURVE), variation.units)
    return f"Each scheme's {_measure(variation)} against {listed(variation.vary)}."


def _show_map(canvas: Canvas, points: Batches, variation: Variation) -> str:
    drawn, size = _thinned(points, variation, _MOST_ON_A_MAP_SIDE), product_size(variation.vary)
    draw_winners(canvas.panels[0], drawn, variation.units)
    lead = draw_lead(canvas.panels[1], drawn, variation.units)
    thinned = f" {len(drawn):,} of them are drawn." * (len(drawn) < size)
    return (
        f"The scheme with the highest {_measure(variation)} at each of {size:,} points, and "
        f"its {lead}.{thinned} {_RIVALS}"
        + " In the pale, ruled cells even the winner is in outage on over half of the channels."
        * bool(np.any(_winners_outage(drawn) > 0.5))
    )


def _show_wins(canvas: Canvas, points: Batches, variation: Variation) -> str:
    draw_wins(canvas.panel, points)
    return (
        f"How often each scheme has the highest {_measure(variation)}, over "
        f"{product_size(variation.vary):,} points of {listed(variation.vary)}. {_RIVALS}"
    )


def _measure(variation: Variation) -> str:
    return "mean GEE" if variation.fairness else "GEE"


def draw_curves(panel: Panel, points: Table, units: Mapping[str, str]) -> None:
    (key,) = units
    curves = _by_scheme(points, key)
    scale, label = gee_axis(curves)
    _label_axis(panel, "x", key, units[key], points[key])
    panel.curves(curves, key, curves.gee * scale)
    panel.cross_out(points[key], 0, ~points.converged)  # the table does not say for which scheme
    panel.ax.set(ylabel="Mean " * ("winners" in points) + label, ylim=(0, None))


def draw_winners(panel: Panel, points: Table, units: Mapping[str, str]) -> None:
    cells, outcomes, (x, y) = _cells(panel, points, units), _outcomes(points), units
    for outcome, label, color, hatch in regions(panel, outcomes):
        cells.fill(outcomes == outcome, color, hatch)
        cells.outline(outcomes == outcome)
        panel.area_key(label, color, hatch)
    if (rare := _winners_outage(points) > 0.5).any():
        cells.veil(rare)
        panel.area_key("winner mostly in outage", "white", VEIL_HATCH)
    panel.cross_out(points[x], points[y], ~points.converged)
    _record_map(panel, points, units, winner=outcomes)


def draw_lead(panel: Panel, points: Table, units: Mapping[str, str]) -> str:
    """Shade the winner's margin, or its GEE if it has no rival. Returns which, for the caption."""
    cells, outcomes = _cells(panel, points, units), _outcomes(points)
    if np.isnan(points.margin).all():
        scale, label = gee_axis(points)
        name, values = "GEE", np.where(points.gee > 0, points.gee * scale, np.nan)
    else:
        name, values, label = "margin", 100 * points.margin, "Margin over the second best (%)"
    cells.shade(values, label)
    _record_map(panel, points, units, **{name.lower(): values})
    if (alone := np.isnan(values) & (points.gee > 0)).any():  # blank would look like a close race
        cells.fill(alone, _NO_RIVAL_COLOR, "")
        panel.area_key("no rival", _NO_RIVAL_COLOR, "")
    for outcome, _, color, hatch in regions(panel, outcomes):
        if outcome == INFEASIBLE:
            cells.fill(outcomes == outcome, color, hatch)
        cells.outline(outcomes == outcome)
    panel.ax.set_title(f"Its {name}")
    return name


def draw_wins(panel: Panel, points: Batches) -> None:
    counts: Counter[str] = Counter()
    for batch in points:
        counts.update(dict(zip(*np.unique(_outcomes(batch), return_counts=True), strict=True)))
    for outcome, label, color, hatch in regions(panel, np.array(list(counts))):
        share = 100 * counts[outcome] / counts.total()
        panel.ax.barh(label, share, **outlined(color, hatch))
        panel.data.add("points", counts.total(), **{outcome.replace(" ", "_or_"): share})
    panel.ax.invert_yaxis()
    panel.ax.set(xlabel="Points at which it is the most efficient (%)", xlim=(0, 100))


def _record_map(panel: Panel, points: Table, keys: Iterable[str], **cells: Column) -> None:
    (x, y), kept = keys, np.ones(len(points), dtype=bool)
    for key in keys:
        values = np.unique(points[key])
        kept &= np.isin(points[key], values[_spaced(len(values), _MOST_IN_A_MAP_FILE)])
    panel.data.add(x, points[x][kept], **Table({y: points[y], **cells}).take(kept).columns)


def _winners_outage(points: Table) -> Floats:
    """The share of a study's channels that the winner cannot serve; 0 without a study."""
    outage = np.zeros(len(points))
    for scheme in np.unique(points.winner):
        if f"outage_{scheme}" in points:
            outage = np.where(points.winner == scheme, points[f"outage_{scheme}"], outage)
    return outage


def _outcomes(points: Table) -> Column:
    """At each point the winner, the schemes that tie, or why there is none."""
    names = points["winners" if "winners" in points else "winner"]
    feasible = points.feasible if "feasible" in points else True
    why_none = np.where(points.converged, np.where(feasible, NO_RATE, INFEASIBLE), UNDECIDED)
    return np.where(names == "none", why_none, names)


def _by_scheme(points: Table, key: str) -> Table:
    """A row for each scheme at each point."""
    schemes = [name[4:] for name in points.columns if name.startswith("gee_")]
    parts = []
    for scheme in (name for name in schemes if name != "bit_per_joule"):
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


def _spaced(size: int, most: int) -> Integers:
    return np.linspace(0, size - 1, min(size, most)).round().astype(int)


def _thinned(points: Batches, variation: Variation, most: int) -> Table:
    """At most `most` values of each parameter, read without holding the whole table."""
    sizes = [grid_size(grid) for grid in variation.vary.values()]
    kept = np.ix_(*(_spaced(size, most) for size in sizes))
    return rows_at(points, np.ravel_multi_index(kept, sizes).ravel())


def _cells(panel: Panel, points: Table, units: Mapping[str, str]) -> Cells:
    for axis, (key, unit) in zip("xy", units.items(), strict=True):
        _label_axis(panel, axis, key, unit, points[key])
    return Cells(panel, *(points[key] for key in units))


def _label_axis(panel: Panel, axis: str, key: str, unit: str, values: Floats) -> None:
    values = np.unique(values)
    label = SNR_LABEL if key == "snr_db" else f"{key} ({unit})" if unit else key
    scale = "log" if unit != "dB" and _is_logarithmic(values) else "linear"
    panel.ax.set(**{f"{axis}label": label, f"{axis}scale": scale})
    if len(values) == 1:
        panel.ax.set(**{f"{axis}ticks": values})


def _is_logarithmic(values: Floats) -> bool:
    if len(values) < 3 or values[0] <= 0:
        return False
    steps, factors = np.diff(values), np.diff(np.log(values))
    return bool(np.ptp(factors) / factors.mean() < np.ptp(steps) / steps.mean())


def _describe_fixed(variation: Variation, caveat: str) -> list[str]:
    setup, vary = variation.setup, variation.vary
    limits = {"p_user_max": setup.p_user_max, "p_relay_max": setup.p_relay_max}
    fixed = {key: limit for key, limit in limits.items() if limit is not None and key not in vary}
    sentences = [f"{key} is {quantity(limit, 'W')}." for key, limit in fixed.items()]
    if variation.snr_db is not None and not limits.keys() <= {*fixed, *vary}:
        sentences.append(
            f"The SNR limit is {quantity(variation.snr_db, 'dB')}, so a power limit that is not "
            "set follows the noise and the gain."
        )
    floor = describe_floor(setup.min_rate, setup.min_bit_rate)
    sentences.append("min_rate is every user's guaranteed rate." if "min_rate" in vary else floor)
    if variation.fairness:
        sentences.append(
            "A channel in outage counts as a GEE of 0, so a scheme is infeasible only where all "
            "channels are."
            if "min_rate" in vary or floor
            else "No min_rate is set, so an optimum may switch users off."
            * (not variation.fairness.equal_rates)
        )
        if variation.solver.method != "global":
            sentences.append(
                f"These are the points of the {variation.solver.method} method, which can stop far "
                "below the optimum, and so name another winner than the global method."
            )
        if len(vary) > 1:
            sentences.append("Schemes tie where the solver's accuracy cannot tell them apart.")
        sentences.append(describe_fairness(variation.fairness, variation.schemes, caveat))
    return sentences
