"""A sweep's figure: curves for one parameter, a map for two, each scheme's wins for more."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from mwrc.contest.points import Failure, Outcome, Points, judged_overall, overall_winners_differ
from mwrc.contest.spots import best_spot
from mwrc.contest.verdict import has_too_few_channels
from mwrc.model.grids import product_size
from mwrc.model.parameters import PARAMETERS
from mwrc.model.places import RELAY_PLACE
from mwrc.plots import notebook
from mwrc.plots.canvas import Canvas, Files
from mwrc.plots.panel import Panel, runs_of
from mwrc.plots.style import outlined
from mwrc.plots.sweep.about import AboutSweep
from mwrc.plots.sweep.maps import CLOSE_COLOR, VEIL_HATCH, areas, cell_edges, record_map
from mwrc.plots.sweep.parameter_axes import ParameterAxes, ParameterAxis, cells_of
from mwrc.plots.sweep.places import draw_relayed_gee, mark_places
from mwrc.plots.sweep.points import (
    by_overall_gee,
    by_scheme,
    completed,
    of_winner,
    schemes_in,
)
from mwrc.plots.sweep.service import service
from mwrc.plots.units import gee_unit
from mwrc.settings.typed import Style, Variation
from mwrc.table import Batches, Table
from mwrc.wording.numbers import listed, number
from mwrc.wording.places import describe_best_spot
from mwrc.wording.schemes import all_named
from mwrc.wording.study import name_of_gee
from mwrc.wording.sweep import describe_close_races, describe_other_winners, describe_rare_channels
from mwrc.wording.verdict import TOO_CLOSE

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_NO_RIVAL_COLOR = "#7a0177"


def plot_sweep(table: "pd.DataFrame", ax: "Axes | None" = None) -> "Axes":
    """Draw a sweep on `ax`, or on new axes, and return them.

    `table` comes from `solve_sweep`, whole or filtered, or from a sweep's parquet file. If one
    parameter varies in it, each scheme's GEE is a curve. Two give a map of the winner, and more
    give each scheme's share of the points. Points that are infeasible or too close to call are
    drawn as such. A map of the relay's place has the users and the best spot too.
    """
    points = notebook.as_table(table, ["winner", "margin", "gee", "converged"], "solve_sweep")
    keys = [key for key in points.columns if key in PARAMETERS]
    if not keys:
        raise ValueError("table has no column of a parameter that a sweep can vary")
    varying = [key for key in keys if np.ptp(points[key])]
    axes = {key: ParameterAxis(key) for key in varying or [keys[0]]}
    measure = "mean GEE" if "winners" in points else "GEE"  # only a study's sweep has that column

    def draw(panel: Panel, rows: Table) -> None:
        if len(axes) == 1:
            draw_curves(panel, rows, axes, measure)
        elif len(axes) == 2:
            draw_winners(panel, rows, axes)
            if tuple(axes) == RELAY_PLACE:
                mark_places(
                    panel, rows, best_spot([rows], panel.looks.schemes_of(schemes_in(rows)))
                )
        else:
            draw_wins(panel, [rows])

    return notebook.plot(draw, completed(points), ax, table)


def winners(*, style: Style, points: Batches, sweep: AboutSweep, overall: bool = False) -> Files:
    """With `overall`, by a study's bits over its energy and not by its mean GEE."""
    variation, count = sweep.variation, len(sweep.variation.vary)
    titles = ["Most efficient scheme", ""] if count == 2 else [""]
    aspect, show = {1: (0.68, _show_curves), 2: (0.86, _show_map)}.get(count, (0.5, _show_wins))
    if tuple(variation.vary) == RELAY_PLACE:
        show = _show_places
    shown, subtitle, measure = points, "", name_of_gee(variation.switches)
    if overall:
        shown = _ByOverallGee(points, variation)
        subtitle, measure = ": all bits over all energy", "overall GEE"
    with Canvas(style, titles, aspect=aspect, sharex=True, sharey=True) as canvas:
        sentences = show(canvas, shown, sweep, measure)
        if set(variation.vary) <= set(RELAY_PLACE):
            sentences += describe_best_spot(best_spot(shown, variation.schemes), variation, measure)
        if variation.switches:
            sentences += _describe_doubts(points, sweep, overall)
        is_empty = overall and not sweep.has_outage
        return sweep.files(canvas, points, subtitle, *sentences, is_empty=is_empty)


@dataclass(frozen=True)
class _ByOverallGee:
    points: Batches
    variation: Variation

    def __iter__(self) -> Iterator[Table]:
        return (by_overall_gee(batch, self.variation) for batch in self.points)


def _describe_doubts(points: Batches, sweep: AboutSweep, overall: bool) -> list[str]:
    close = differing = rare = size = 0
    for batch in points:
        judged = judged_overall(batch) if overall else batch
        close += int(Points.of(judged).is_too_close.sum())
        rare += int(has_too_few_channels(batch).sum())
        differing += int(overall_winners_differ(batch).sum())
        size += len(batch)
    return [
        describe_close_races(close, size, sweep.channels),
        describe_other_winners(differing, size),
        describe_rare_channels(rare, size),
    ]


def of_a_study(*, style: Style, points: Batches, sweep: AboutSweep) -> tuple[bytes | str, ...]:
    """The files of its two further figures."""
    overall = winners(style=style, points=points, sweep=sweep, overall=True)
    return *overall, *service(style=style, points=points, sweep=sweep)


# Each of these draws one kind of figure, and returns the sentences that say what it shows.
def _show_curves(canvas: Canvas, points: Batches, sweep: AboutSweep, measure: str) -> list[str]:
    draw_curves(canvas.panel, sweep.thinned(points), sweep.axes, measure)
    return [f"Each scheme's {measure} against {listed(sweep.axes)}."]


def _show_map(canvas: Canvas, points: Batches, sweep: AboutSweep, measure: str) -> list[str]:
    drawn, size = sweep.thinned(points), product_size(sweep.variation.vary)
    draw_winners(canvas.panels[0], drawn, sweep.axes)
    lead = draw_lead(canvas.panels[1], drawn, sweep.axes)
    return [
        f"The scheme with the highest {measure} at each of {size:,} points, and its {lead}.",
        *_describe_map(drawn, size, sweep),
    ]


def _show_places(canvas: Canvas, points: Batches, sweep: AboutSweep, measure: str) -> list[str]:
    variation = sweep.variation
    drawn, size = sweep.thinned(points), product_size(variation.vary)
    draw_winners(canvas.panels[0], drawn, sweep.axes)
    record_map(canvas.panels[0], drawn, sweep.axes, "%", margin=100 * drawn.margin)
    draw_relayed_gee(canvas.panels[1], drawn, sweep, measure)
    spot = best_spot(points, variation.schemes)
    for panel in canvas.panels:
        mark_places(panel, drawn, spot)
    return [
        f"The scheme with the highest {measure}, with the relay at each of {size:,} spots.",
        f"The second panel has the {measure} of the best relaying scheme there.",
        *_describe_map(drawn, size, sweep),
    ]


def _describe_map(drawn: Table, size: int, sweep: AboutSweep) -> list[str]:
    sentences = []
    if len(drawn) < size:
        sentences.append(f"{len(drawn):,} of them are drawn.")
    sentences += _describe_bystanders(sweep)
    if np.any(of_winner(drawn, "outage") > 0.5):
        sentences.append(
            "In the pale, ruled cells even the leader is in outage on over half of the channels."
        )
    return sentences


def _describe_bystanders(sweep: AboutSweep) -> list[str]:
    bystanders = [scheme for scheme in sweep.variation.schemes if not scheme.competes]
    return [f"Solved, but not in the contest: {all_named(bystanders)}."] if bystanders else []


def _show_wins(canvas: Canvas, points: Batches, sweep: AboutSweep, measure: str) -> list[str]:
    draw_wins(canvas.panel, points)
    size = product_size(sweep.variation.vary)
    return [
        f"How often each scheme has the highest {measure}, over {size:,} points of "
        f"{listed(sweep.axes)}.",
        *_describe_bystanders(sweep),
    ]


def draw_curves(panel: Panel, points: Table, axes: ParameterAxes, measure: str) -> None:
    (key,) = axes
    curves = by_scheme(points, key)
    scale, unit = gee_unit(curves)
    axes[key].label(panel, "x", points[key])
    panel.curves(curves, key, curves.gee * scale)
    _shade_close_races(panel, points.take(np.argsort(points[key])), key)
    panel.cross_out(points[key], 0, ~points.converged)  # the table does not say for which scheme
    panel.label_y(measure[0].upper() + measure[1:], unit)
    panel.ax.set_ylim(0, None)


def _shade_close_races(panel: Panel, points: Table, key: str) -> None:
    """A band behind the curves, around each run of such points."""
    edges = cell_edges(points[key], panel.ax.get_xscale())
    for first, end in runs_of(Points.of(points).is_too_close):
        panel.ax.axvspan(edges[first], edges[end], color=CLOSE_COLOR, zorder=0, label=TOO_CLOSE)


def draw_winners(panel: Panel, points: Table, axes: ParameterAxes) -> None:
    cells, outcomes, (x, y) = cells_of(panel, points, axes), Points.of(points), axes
    for area in areas(panel, outcomes.outcomes):
        inside = outcomes.among(area.outcomes)
        cells.fill(inside, area.color, area.hatch)
        cells.outline(inside)
        panel.area_key(area.label, area.color, area.hatch)
    if (rare := of_winner(points, "outage") > 0.5).any():
        cells.veil(rare)
        panel.area_key("leader mostly in outage", "white", VEIL_HATCH)
    panel.cross_out(points[x], points[y], ~points.converged)
    record_map(panel, points, axes, "", winner=outcomes.as_column())


def draw_lead(panel: Panel, points: Table, axes: ParameterAxes) -> str:
    """Shade the leader's margin, or its GEE if it has no rival. Returns which, for the caption."""
    cells, outcomes = cells_of(panel, points, axes), Points.of(points)
    if np.isnan(points.margin).all():
        scale, unit = gee_unit(points)
        name, words, values = "GEE", "GEE", np.where(points.gee > 0, points.gee * scale, np.nan)
    else:
        name, words, unit = "margin", "Margin over the second best", "%"
        values = 100 * points.margin
    cells.shade(values, f"{words} ({unit})")
    record_map(panel, points, axes, unit, **{name.lower(): values})
    if (alone := np.isnan(values) & (points.gee > 0)).any():  # blank would look like a close race
        cells.fill(alone, _NO_RIVAL_COLOR, "")
        panel.area_key("no rival", _NO_RIVAL_COLOR, "")
    for area in areas(panel, outcomes.outcomes):
        inside = outcomes.among(area.outcomes)
        if area.outcomes[0].failure is Failure.INFEASIBLE:
            cells.fill(inside, area.color, area.hatch)
        elif area.outcomes[0].is_too_close:  # that margin may be luck
            cells.fill(inside, "none", area.hatch)
        cells.outline(inside)
    panel.ax.set_title(f"Its {name}")
    return name


def draw_wins(panel: Panel, points: Batches) -> None:
    counts: Counter[Outcome] = Counter()
    for batch in points:
        counts.update(Points.of(batch).counts)
    for place, area in enumerate(areas(panel, list(counts))):
        shares = {outcome: 100 * counts[outcome] / counts.total() for outcome in area.outcomes}
        total = sum(shares.values())
        panel.ax.barh(area.label, total, **outlined(area.color, area.hatch))
        panel.label_bar(number(total), total, place, upright=False)
        columns = {
            outcome.failure or "_or_".join(outcome.winners): share
            for outcome, share in shares.items()
        }
        panel.data.add("points", counts.total(), "%", **columns)
    panel.ax.invert_yaxis()
    panel.ax.set(xlabel="Points at which it is the most efficient (%)", xticks=range(0, 101, 20))
    panel.ax.set_xlim(0, 112)
