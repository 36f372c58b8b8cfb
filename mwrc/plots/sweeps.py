"""A sweep's figure: curves for one parameter, a map for two, each scheme's wins for more."""

from collections import Counter
from typing import TYPE_CHECKING

import numpy as np

from mwrc.model.grids import product_size
from mwrc.model.parameters import PARAMETERS
from mwrc.plots import notebook
from mwrc.plots.about_sweep import AboutSweep
from mwrc.plots.canvas import Canvas, Files
from mwrc.plots.maps import NO_RATE, UNDECIDED, VEIL_HATCH, record_map, regions
from mwrc.plots.panel import Panel
from mwrc.plots.parameter_axes import ParameterAxes, ParameterAxis, cells_of
from mwrc.plots.study_sweeps import by_overall_gee, describe_other_winners, of_winner, service
from mwrc.plots.style import INFEASIBLE, outlined
from mwrc.plots.wording import gee_axis, listed, number
from mwrc.settings.typed import Style
from mwrc.table import Batches, Column, Table

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_NO_RIVAL_COLOR = "#7a0177"
_RIVALS = "Bounds and the pessimistic NNC do not compete."


def plot_sweep(table: "pd.DataFrame", ax: "Axes | None" = None) -> "Axes":
    """Draw a sweep on `ax`, or on new axes, and return them.

    `table` comes from `solve_sweep`, whole or filtered, or from a sweep's parquet file. If one
    parameter varies in it, each scheme's GEE is a curve. Two give a map of the winner, and more
    give each scheme's share of the points. Ties and infeasible points are drawn as such.
    """
    points = notebook.as_table(table, ["winner", "margin", "gee", "converged"], "solve_sweep")
    keys = [key for key in points.columns if key in PARAMETERS]
    if not keys:
        raise ValueError("table has no column of a parameter that a sweep can vary")
    varying = [key for key in keys if np.ptp(points[key])] or keys[:1]
    axes = {key: ParameterAxis(key) for key in varying}
    draw = {1: draw_curves, 2: draw_winners}.get(len(axes))
    if draw is None:
        return notebook.plot(lambda panel, rows: draw_wins(panel, [rows]), points, ax)
    return notebook.plot(lambda panel, rows: draw(panel, rows, axes), points, ax)


def winners(*, style: Style, points: Batches, sweep: AboutSweep, overall: bool = False) -> Files:
    """With `overall`, by a study's bits over its energy and not by its mean GEE."""
    variation, count = sweep.variation, len(sweep.variation.vary)
    titles = ["Most efficient scheme", ""] if count == 2 else [""]
    aspect, show = {1: (0.68, _show_curves), 2: (0.86, _show_map)}.get(count, (0.5, _show_wins))
    measure = "overall GEE" if overall else "mean GEE" if variation.fairness else "GEE"
    shown = (by_overall_gee(batch, variation) for batch in points) if overall else points
    with Canvas(style, titles, aspect=aspect, sharex=True, sharey=True) as canvas:
        return sweep.files(
            canvas,
            points,
            ": all bits over all energy" * overall,
            show(canvas, shown, sweep, measure),
            describe_other_winners(points) if variation.fairness else "",
            is_empty=overall and sweep.channels == 1,
        )


def of_a_study(*, style: Style, points: Batches, sweep: AboutSweep) -> tuple[bytes | str, ...]:
    """The files of its two further figures."""
    overall = winners(style=style, points=points, sweep=sweep, overall=True)
    return *overall, *service(style=style, points=points, sweep=sweep)


# Each of these draws one kind of figure, and returns the sentences that say what it shows.
def _show_curves(canvas: Canvas, points: Batches, sweep: AboutSweep, measure: str) -> str:
    draw_curves(canvas.panel, sweep.thinned(points), sweep.axes, measure)
    return f"Each scheme's {measure} against {listed(sweep.axes)}."


def _show_map(canvas: Canvas, points: Batches, sweep: AboutSweep, measure: str) -> str:
    drawn, size = sweep.thinned(points), product_size(sweep.variation.vary)
    draw_winners(canvas.panels[0], drawn, sweep.axes)
    lead = draw_lead(canvas.panels[1], drawn, sweep.axes)
    thinned = f" {len(drawn):,} of them are drawn." * (len(drawn) < size)
    return (
        f"The scheme with the highest {measure} at each of {size:,} points, and "
        f"its {lead}.{thinned} {_RIVALS}"
        + " In the pale, ruled cells even the winner is in outage on over half of the channels."
        * bool(np.any(of_winner(drawn, "outage") > 0.5))
    )


def _show_wins(canvas: Canvas, points: Batches, sweep: AboutSweep, measure: str) -> str:
    draw_wins(canvas.panel, points)
    return (
        f"How often each scheme has the highest {measure}, over "
        f"{product_size(sweep.variation.vary):,} points of {listed(sweep.axes)}. {_RIVALS}"
    )


def draw_curves(panel: Panel, points: Table, axes: ParameterAxes, measure: str = "") -> None:
    (key,) = axes
    curves = _by_scheme(points, key)
    scale, label = gee_axis(curves)
    axes[key].label(panel, "x", points[key])
    panel.curves(curves, key, curves.gee * scale)
    panel.cross_out(points[key], 0, ~points.converged)  # the table does not say for which scheme
    kind = "Overall " if "overall" in measure else "Mean " * ("winners" in points)
    panel.ax.set(ylabel=kind + label, ylim=(0, None))


def draw_winners(panel: Panel, points: Table, axes: ParameterAxes) -> None:
    cells, outcomes, (x, y) = cells_of(panel, points, axes), _outcomes(points), axes
    for outcome, label, color, hatch in regions(panel, outcomes):
        cells.fill(outcomes == outcome, color, hatch)
        cells.outline(outcomes == outcome)
        panel.area_key(label, color, hatch)
    if (rare := of_winner(points, "outage") > 0.5).any():
        cells.veil(rare)
        panel.area_key("winner mostly in outage", "white", VEIL_HATCH)
    panel.cross_out(points[x], points[y], ~points.converged)
    record_map(panel, points, axes, "", winner=outcomes)


def draw_lead(panel: Panel, points: Table, axes: ParameterAxes) -> str:
    """Shade the winner's margin, or its GEE if it has no rival. Returns which, for the caption."""
    cells, outcomes = cells_of(panel, points, axes), _outcomes(points)
    if np.isnan(points.margin).all():
        scale, label = gee_axis(points)
        name, values = "GEE", np.where(points.gee > 0, points.gee * scale, np.nan)
    else:
        name, values, label = "margin", 100 * points.margin, "Margin over the second best (%)"
    cells.shade(values, label)
    unit = label.rpartition("(")[2].removesuffix(")")
    record_map(panel, points, axes, unit, **{name.lower(): values})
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
    for place, (outcome, label, color, hatch) in enumerate(regions(panel, np.array(list(counts)))):
        share = 100 * counts[outcome] / counts.total()
        panel.ax.barh(label, share, **outlined(color, hatch))
        panel.label_bar(number(share), share, place, upright=False)
        panel.data.add("points", counts.total(), "%", **{outcome.replace(" ", "_or_"): share})
    panel.ax.invert_yaxis()
    panel.ax.set(xlabel="Points at which it is the most efficient (%)", xticks=range(0, 101, 20))
    panel.ax.set_xlim(0, 112)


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
    for scheme in (name for name in schemes if not name.startswith(("bit_per_joule", "overall_"))):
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
